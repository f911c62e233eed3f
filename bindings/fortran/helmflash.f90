! helmflash's Fortran interface, over the C library. Compile this file with your program.
module helmflash
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: helmflash_fluid, helmflash_open, helmflash_close, helmflash_eval, helmflash_eval_single, helmflash_last_error

  ! Error codes, statuses and flags, as in helmflash.h. Combine flags with ior.
  integer, parameter, public :: helmflash_success = 0, helmflash_io_error = 1, helmflash_bad_argument = 2, &
                                helmflash_out_of_memory = 3, helmflash_internal_error = 4
  integer(c_int8_t), parameter, public :: helmflash_ok = 0, helmflash_extrapolated = 1, helmflash_out_of_range = 2, &
                                          helmflash_solid = 3, helmflash_invalid_input = 4, helmflash_not_converged = 5
  integer, parameter, public :: helmflash_liquid = 1, helmflash_gas = 2, helmflash_extrapolate = 4, &
                                helmflash_one_thread = 8, helmflash_cpu = 16

  type :: helmflash_fluid
    type(c_ptr), private :: handle = c_null_ptr
  end type

  ! Set when the arrays' shapes, which the C library cannot see, were what failed.
  logical :: bad_shapes = .false.
  !$omp threadprivate(bad_shapes)

  interface
    integer(c_int) function c_open(name, reference_state, fluid) bind(c, name="helmflash_open")
      import
      character(kind=c_char), intent(in) :: name(*), reference_state(*)
      type(c_ptr), intent(out) :: fluid
    end function
    subroutine c_close(fluid) bind(c, name="helmflash_close")
      import
      type(c_ptr), value :: fluid
    end subroutine
    integer(c_int) function c_eval(fluid, inputs, count, x, y, properties, flags, out, out_size, status) &
        bind(c, name="helmflash_eval")
      import
      type(c_ptr), value :: fluid
      character(kind=c_char), intent(in) :: inputs(*), properties(*)
      integer(c_size_t), value :: count, out_size
      real(c_double), intent(in) :: x(*), y(*)
      integer(c_int), value :: flags
      real(c_double), intent(out) :: out(*)
      integer(c_int8_t), intent(out) :: status(*)
    end function
    integer(c_int) function c_eval_single(fluid, inputs, count, x, y, properties, flags, out, out_size, status) &
        bind(c, name="helmflash_eval_single")
      import
      type(c_ptr), value :: fluid
      character(kind=c_char), intent(in) :: inputs(*), properties(*)
      integer(c_size_t), value :: count, out_size
      real(c_float), intent(in) :: x(*), y(*)
      integer(c_int), value :: flags
      real(c_float), intent(out) :: out(*)
      integer(c_int8_t), intent(out) :: status(*)
    end function
    type(c_ptr) function c_last_error() bind(c, name="helmflash_last_error")
      import
    end function
    integer(c_size_t) function c_length(text) bind(c, name="strlen")
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  integer function helmflash_open(name, fluid, reference_state) result(error)
    character(*), intent(in) :: name
    type(helmflash_fluid), intent(out) :: fluid
    character(*), intent(in), optional :: reference_state
    character(:), allocatable :: state
    state = ""
    if (present(reference_state)) state = trim(reference_state)
    bad_shapes = .false.
    error = c_open(trim(name)//c_null_char, state//c_null_char, fluid%handle)
  end function

  subroutine helmflash_close(fluid)
    type(helmflash_fluid), intent(inout) :: fluid
    call c_close(fluid%handle)
    fluid%handle = c_null_ptr
  end subroutine

  ! out(i, k) is the k-th of `properties` for the state (x(i), y(i)).
  integer function helmflash_eval(fluid, inputs, x, y, properties, out, status, flags) result(error)
    type(helmflash_fluid), intent(in) :: fluid
    character(*), intent(in) :: inputs, properties
    real(c_double), intent(in), contiguous :: x(:), y(:)
    real(c_double), intent(out), contiguous :: out(:, :)
    integer(c_int8_t), intent(out), contiguous :: status(:)
    integer, intent(in), optional :: flags
    error = helmflash_bad_argument
    if (.not. shapes_agree([size(x), size(y), size(out, 1), size(status)])) return
    error = c_eval(fluid%handle, trim(inputs)//c_null_char, size(x, kind=c_size_t), x, y, &
                   trim(properties)//c_null_char, given_flags(flags), out, size(out, kind=c_size_t), status)
  end function

  ! The same in single precision.
  integer function helmflash_eval_single(fluid, inputs, x, y, properties, out, status, flags) result(error)
    type(helmflash_fluid), intent(in) :: fluid
    character(*), intent(in) :: inputs, properties
    real(c_float), intent(in), contiguous :: x(:), y(:)
    real(c_float), intent(out), contiguous :: out(:, :)
    integer(c_int8_t), intent(out), contiguous :: status(:)
    integer, intent(in), optional :: flags
    error = helmflash_bad_argument
    if (.not. shapes_agree([size(x), size(y), size(out, 1), size(status)])) return
    error = c_eval_single(fluid%handle, trim(inputs)//c_null_char, size(x, kind=c_size_t), x, y, &
                          trim(properties)//c_null_char, given_flags(flags), out, size(out, kind=c_size_t), status)
  end function

  logical function shapes_agree(sizes)
    integer, intent(in) :: sizes(:)
    shapes_agree = all(sizes == sizes(1))
    bad_shapes = .not. shapes_agree
  end function

  integer(c_int) function given_flags(flags)
    integer, intent(in), optional :: flags
    given_flags = 0
    if (present(flags)) given_flags = flags
  end function

  function helmflash_last_error() result(message)
    character(:), allocatable :: message
    character(kind=c_char), pointer :: letters(:)
    if (bad_shapes) then
      message = "x, y, status and the first dimension of out must have the same size"
      return
    end if
    call c_f_pointer(c_last_error(), letters, [c_length(c_last_error())])
    message = transfer(letters, repeat(" ", size(letters)))
  end function

end module
