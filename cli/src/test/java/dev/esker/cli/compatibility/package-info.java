/** Compares the library's public classes with those of each release. */
@NullMarked
package dev.esker.cli.compatibility;

import org.jspecify.annotations.NullMarked;
