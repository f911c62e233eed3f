! n-Dodecane mixed with nitrogen at 6 MPa.
program spray
  use, intrinsic :: iso_c_binding
  use helmflash
  implicit none
  type(helmflash_fluid) :: mixture
  real(c_double) :: out(2, 2)
  integer(c_int8_t) :: status(2)

  call check(helmflash_open_mixture("n-dodecane", mixture, second="nitrogen"))
  call check(helmflash_eval_mixture(mixture, "T,p", [363d0, 900d0], [6d6, 6d6], [0.5d0, 0.4032012d0], "rho_liquid,w", &
                                    out, status))
  print "(a, f0.2, a, f0.3, 2a)", "cold liquid: ", out(1, 1), " kg/m3; hot gas: w = ", out(2, 2), " m/s", &
    helmflash_notes(mixture)
  call helmflash_close(mixture)

contains

  subroutine check(error)
    integer, intent(in) :: error
    if (error /= helmflash_success) error stop helmflash_last_error()
  end subroutine

end program
