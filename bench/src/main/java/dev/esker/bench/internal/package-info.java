/** Timed studies, and the comparison of back ends. No part of the API. */
@NullMarked
package dev.esker.bench.internal;

import org.jspecify.annotations.NullMarked;
