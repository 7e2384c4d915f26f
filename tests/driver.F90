! As driver.c, in the default kinds, whatever the flags make of them. Blocks come transposed.
program driver
  use su3_quadrupole
  implicit none
  integer :: job, lam, mu, L, i, j, k, number, status
  double precision, allocatable :: out(:)
  do
    read (*, *, iostat=status) job, lam, mu, L, i, j, k
    if (status /= 0) exit
    allocate (out(merge(2, i, job == 0)), source=99d0)
    if (job == 0) then
      out = [su3_q(lam, mu, L, i, j, k), su3_reduced(lam, mu, L, i, j, k)]
      number = su3_multiplicity(lam, mu, L)
    end if
#ifndef BLOCKS_ONLY
    if (job == 1) number = su3_reduced_irrep(lam, mu, out)
#endif
    if (job == 2) number = su3_reduced_block(lam, mu, L, k, out)
    print '(i0, *(/es26.17e3))', number, out
    deallocate (out)
  end do
end program driver
