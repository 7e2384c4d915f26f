! The Fortran evaluator under the names of the C one, so that one program times both.
module timer_bindings
  use, intrinsic :: iso_c_binding
  use bm_quadrupole
  implicit none
contains
  real(c_double) function reduced(lam, mu, L, i, j, k) bind(c, name="bm_reduced")
    integer(c_int), value :: lam, mu, L, i, j, k
    reduced = bm_reduced(lam, mu, L, i, j, k)
  end function reduced

  integer(c_int) function reduced_irrep(lam, mu, out) bind(c, name="bm_reduced_irrep")
    integer(c_int), value :: lam, mu
    real(c_double) :: out(*)
    reduced_irrep = bm_reduced_irrep(lam, mu, out)
  end function reduced_irrep
end module timer_bindings
