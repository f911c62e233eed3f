! A plan that is prepared once, and then run on sections of a solver's own array.
program inner_loop
  use, intrinsic :: iso_fortran_env, only: int8, real32, real64
  use helmflash
  implicit none
  type(helmflash_fluid) :: fuel
  type(helmflash_plan) :: plan
  ! The variables of each cell lie together: T and rho.
  real(real64) :: q(2, 2), one(2)
  real(real32) :: rough(1, 2)
  integer(int8) :: status(2)

  if (helmflash_open("n-dodecane", fuel) /= helmflash_success) error stop helmflash_last_error()
  if (helmflash_prepare(fuel, "T,rho", "p,w", plan) /= helmflash_success) error stop helmflash_last_error()
  q(1, :) = [300, 600]
  q(2, :) = [4400, 4000] * helmflash_molar_mass(fuel)
  call helmflash_close(fuel)

  block
    real(real64) :: out(4, 2)
    if (helmflash_run(plan, q(1, :), q(2, :), out(1:3:2, :), status) /= helmflash_success) error stop helmflash_last_error()
    if (any(status /= helmflash_ok)) error stop "a state has no answer"
    print '("p = ", f8.4, " MPa, w = ", f8.3, " m/s")', out(1, 1) / 1d6, out(1, 2), out(3, 1) / 1d6, out(3, 2)
    if (helmflash_run(plan, q(1, :), q(2, :), out(:2, :1), status) == helmflash_bad_argument) print '(a)', helmflash_last_error()
  end block

  if (helmflash_run_one(plan, q(1, 2), q(2, 2), one) /= helmflash_ok) error stop "the state has no answer"
  print '("alone, w = ", f8.3, " m/s")', one(2)
  if (helmflash_run(plan, real(q(1, :1), real32), real(q(2, :1), real32), rough, status(:1)) /= helmflash_success) error stop
  print '("in single precision, w = ", f6.1, " m/s")', rough(1, 2)
  call helmflash_release(plan)
end program
