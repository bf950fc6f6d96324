/** Chooses a file's format: by its content for reading, and by its name for writing. */
@NullMarked
package dev.esker.io.internal.dispatch;

import org.jspecify.annotations.NullMarked;
