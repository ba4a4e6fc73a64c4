# Completion of inturn for bash.
# shellcheck shell=bash
_inturn() {
  local word=${COMP_WORDS[COMP_CWORD]} i option offer=()
  COMPREPLY=()
  for ((i = 1; i < COMP_CWORD; i++)); do
    option=${COMP_WORDS[i]}
    [[ $option == -* ]] || return # Past the command's first word, files are offered.
    [[ $option =~ ^-[@LETTERS@]+(.)$ ]] && option=-${BASH_REMATCH[1]}
    [[ ' @VALUED@ ' == *" $option "* ]] || continue
    # Bash makes a word of each =, before a value and inside one.
    [[ ${COMP_WORDS[++i]} == = ]] && ((i++))
    if ((i >= COMP_CWORD)); then
      case $option in
        # @CASES@
      esac
      ((${#offer[@]})) || return
      mapfile -t COMPREPLY < <(compgen "${offer[@]}" -- "${word#=}")
      return
    fi
    [[ ${COMP_WORDS[i + 1]} == = ]] && (((i += 2) >= COMP_CWORD)) && return
  done
  if [[ $word == -* ]]; then
    mapfile -t COMPREPLY < <(compgen -W '@ALL@' -- "$word")
  else
    mapfile -t COMPREPLY < <(compgen -c -- "$word")
  fi
}
complete -o default -F _inturn inturn
