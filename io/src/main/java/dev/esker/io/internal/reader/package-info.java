/** What the reader of every format implements, and how it makes a matrix of its entries. */
@NullMarked
package dev.esker.io.internal.reader;

import org.jspecify.annotations.NullMarked;
