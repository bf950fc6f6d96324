package dev.esker.io.internal.reader;

import dev.esker.sparse.Csr;
import java.util.Optional;

/** A matrix, with the first right-hand side if its file holds any. */
public record FileContents(Csr matrix, Optional<double[]> rightHandSide) {}
