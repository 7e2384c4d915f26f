! Each input line is "0 lam mu L i j k" for q and reduced, or "1 lam mu 0 0 0 0" for an irrep.
program driver
  use bm_quadrupole
  implicit none
  integer :: whole, lam, mu, L, i, j, k, status
  double precision, allocatable :: out(:, :, :, :)
  do
    read (*, *, iostat=status) whole, lam, mu, L, i, j, k
    if (status /= 0) exit
    if (whole == 0) then
      print '(2es26.17e3)', bm_q(lam, mu, L, i, j, k), bm_reduced(lam, mu, L, i, j, k)
      cycle
    end if
    if (lam >= 0 .and. lam < 10000 .and. mu >= 0 .and. mu < 100) then
      allocate (out(0:lam + mu, -1:1, 0:mu/2, 0:2))
    else
      allocate (out(1, 1, 1, 1))
    end if
    out = 99
    status = bm_reduced_irrep(lam, mu, out)
    print *, status
    print '(es26.17e3)', out
    deallocate (out)
  end do
end program driver
