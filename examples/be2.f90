! The B(E2) values of (18,4), downwards in L. Build it with
!   symbolic-bm codegen --mu 4 --language fortran -o .
!   gfortran -O2 bm_quadrupole.f90 be2.f90 -o be2
program be2
  use bm_quadrupole, only: bm_reduced_irrep
  implicit none
  integer, parameter :: lam = 18, mu = 4
  double precision :: reduced(0:lam + mu, -1:1, 0:mu/2, 0:2)
  integer :: L, k, i, step

  if (bm_reduced_irrep(lam, mu, reduced) /= 0) error stop "this mu was not generated"
  print '(4a4, a18)', "L", "i", "L'", "j", "B(E2)"
  ! The array holds the upward elements, whose squares are those of the downward ones.
  do L = 0, lam + mu
    do k = 1, 2
      do i = 0, mu/2
        do step = -1, 1
          if (abs(reduced(L, step, i, k)) > 0) &
            print '(4i4, es18.10)', L + k, i + step, L, i, reduced(L, step, i, k)**2/(2*(L + k) + 1)
        end do
      end do
    end do
  end do
end program be2
