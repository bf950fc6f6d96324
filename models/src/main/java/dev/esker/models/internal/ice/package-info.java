/** The discretisation of the first-order Stokes equations for ice. No part of the API. */
@NullMarked
package dev.esker.models.internal.ice;

import org.jspecify.annotations.NullMarked;
