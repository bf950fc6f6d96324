/** NumPy's .npy and .npz files, and SciPy's sparse matrices in them. */
@NullMarked
package dev.esker.io.internal.numpy;

import org.jspecify.annotations.NullMarked;
