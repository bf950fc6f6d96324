/** The bytes of a file: gzip, tar, binary numbers, and the limits on what a file may claim. */
@NullMarked
package dev.esker.io.internal.stream;

import org.jspecify.annotations.NullMarked;
