/** Jobs as steps of a Slurm allocation. */
@NullMarked
package dev.inturn.cli.slurm;

import org.jspecify.annotations.NullMarked;
