/** Encodings, lines and decimal numbers, for all text formats. */
@NullMarked
package dev.esker.io.internal.text;

import org.jspecify.annotations.NullMarked;
