! Pressure and sound speed from (T, rho) through the Fortran module.
program flash
  use, intrinsic :: iso_fortran_env, only: int8, real32, real64
  use helmflash
  implicit none
  type(helmflash_fluid) :: fuel
  real(real64) :: T(2) = [300, 600], rho(2) = [4.4d0, 4.0d0] * 170.33484d0, out(2, 2)
  real(real32) :: w(1, 1)
  integer(int8) :: status(2)

  if (helmflash_open("n-dodecane", fuel) /= helmflash_success) error stop helmflash_last_error()
  if (helmflash_eval(fuel, "T,rho", T, rho, "p,w", out, status) /= helmflash_success) error stop helmflash_last_error()
  if (any(status /= helmflash_ok)) error stop "a state has no answer"
  print '("p = ", f8.4, " MPa, w = ", f8.3, " m/s")', out(1, 1) / 1d6, out(1, 2), out(2, 1) / 1d6, out(2, 2)

  if (helmflash_eval_single(fuel, "T,p", [300.0], [7.1619e6], "w", w, status(:1)) /= helmflash_success) error stop
  print '("in single precision, w = ", f6.1, " m/s")', w

  if (helmflash_eval(fuel, "T,w", T, rho, "p,w", out, status) == helmflash_bad_argument) print '(a)', helmflash_last_error()
  call helmflash_close(fuel)
end program
