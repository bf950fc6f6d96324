/** Atomic writes and the wording of errors, which the formats and the command line share. */
@NullMarked
package dev.esker.io.internal;

import org.jspecify.annotations.NullMarked;
