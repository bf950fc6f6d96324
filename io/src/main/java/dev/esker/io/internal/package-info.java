/** What the command line shares with the file writers. */
@NullMarked
package dev.esker.io.internal;

import org.jspecify.annotations.NullMarked;
