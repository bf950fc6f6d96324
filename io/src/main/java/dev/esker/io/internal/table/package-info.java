/** CSV and plain text: triplets, and columns of numbers. */
@NullMarked
package dev.esker.io.internal.table;

import org.jspecify.annotations.NullMarked;
