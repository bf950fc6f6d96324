package dev.esker.solvers;

/**
 * The matrices that a problem can offer on the unknowns of an operator or a field. Those named for
 * the Schur complement approximate A11 - A10 A00^-1 A01, sign included.
 */
public enum Auxiliary {
  MASS,
  LAPLACIAN,
  /** The first field's convection-diffusion operator, discretised on the pressure space. */
  CONVECTION_DIFFUSION,
  /** P^T A P for the first prolongation, which a problem may assemble for less than the product. */
  COARSE,
  /** Where the Schur complement's large entries are, for probing. Its values mean nothing. */
  PATTERN,
  /** The problem's own choice. */
  SCHUR,
  /** The pressure mass matrix, weighted by the material's coefficients. */
  SCHUR_MASS,
  /** The sum of each element's own complement. */
  SCHUR_ELEMENT
}
