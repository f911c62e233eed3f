! helmflash's Fortran interface, over the C library. Compile this file with your program.
module helmflash
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: helmflash_fluid, helmflash_open, helmflash_close, helmflash_eval, helmflash_eval_single, helmflash_last_error
  public :: helmflash_plan, helmflash_prepare, helmflash_release, helmflash_run, helmflash_run_one, helmflash_molar_mass
  public :: helmflash_open_mixture, helmflash_eval_mixture, helmflash_notes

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

  ! For a solver's inner loop: see helmflash.h.
  type :: helmflash_plan
    type(c_ptr), private :: handle = c_null_ptr
    integer, private :: properties = 0
  end type

  interface helmflash_run
    module procedure run_double, run_single
  end interface

  integer, parameter :: max_properties = 256

  ! What failed, if it was the arrays' shapes, which the C library cannot see.
  integer, parameter :: no_mismatch = 0, unequal_sizes = 1, wrong_columns = 2, odd_stride = 3
  integer :: mismatch = no_mismatch
  !$omp threadprivate(mismatch)

  interface
    integer(c_int) function c_open(name, reference_state, fluid) bind(c, name="helmflash_open")
      import
      character(kind=c_char), intent(in) :: name(*), reference_state(*)
      type(c_ptr), intent(out) :: fluid
    end function
    integer(c_int) function c_open_mixture(first, second, basis, pairs, reference_state, fluid) &
        bind(c, name="helmflash_open_mixture")
      import
      character(kind=c_char), intent(in) :: first(*), second(*), basis(*), pairs(*), reference_state(*)
      type(c_ptr), intent(out) :: fluid
    end function
    type(c_ptr) function c_notes(fluid) bind(c, name="helmflash_notes")
      import
      type(c_ptr), value :: fluid
    end function
    integer(c_int) function c_eval_mixture(fluid, inputs, count, x, y, fraction, properties, flags, out, out_size, status) &
        bind(c, name="helmflash_eval_mixture")
      import
      type(c_ptr), value :: fluid
      character(kind=c_char), intent(in) :: inputs(*), properties(*)
      integer(c_size_t), value :: count, out_size
      real(c_double), intent(in) :: x(*), y(*), fraction(*)
      integer(c_int), value :: flags
      real(c_double), intent(out) :: out(*)
      integer(c_int8_t), intent(out) :: status(*)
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
    real(c_double) function c_molar_mass(fluid) bind(c, name="helmflash_molar_mass")
      import
      type(c_ptr), value :: fluid
    end function
    integer(c_int) function c_prepare(fluid, inputs, properties, flags, plan) bind(c, name="helmflash_prepare")
      import
      type(c_ptr), value :: fluid
      character(kind=c_char), intent(in) :: inputs(*), properties(*)
      integer(c_int), value :: flags
      type(c_ptr), intent(out) :: plan
    end function
    subroutine c_release(plan) bind(c, name="helmflash_release")
      import
      type(c_ptr), value :: plan
    end subroutine
    integer(c_size_t) function c_property_count(plan) bind(c, name="helmflash_property_count")
      import
      type(c_ptr), value :: plan
    end function
    integer(c_int) function c_run(plan, count, x, x_stride, y, y_stride, out, out_stride, status, status_stride) &
        bind(c, name="helmflash_run")
      import
      type(c_ptr), value :: plan, x, y, status
      integer(c_size_t), value :: count
      integer(c_intptr_t), value :: x_stride, y_stride, out_stride, status_stride
      type(c_ptr), intent(in) :: out(*)
    end function
    integer(c_int) function c_run_single(plan, count, x, x_stride, y, y_stride, out, out_stride, status, status_stride) &
        bind(c, name="helmflash_run_single")
      import
      type(c_ptr), value :: plan, x, y, status
      integer(c_size_t), value :: count
      integer(c_intptr_t), value :: x_stride, y_stride, out_stride, status_stride
      type(c_ptr), intent(in) :: out(*)
    end function
    integer(c_int) function c_run_one(plan, x, y, out) bind(c, name="helmflash_run_one")
      import
      type(c_ptr), value :: plan
      real(c_double), value :: x, y
      real(c_double), intent(out) :: out(*)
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
    mismatch = no_mismatch
    error = c_open(c_text(name), c_text(reference_state), fluid%handle)
  end function

  ! A blend, or with `second` two streams.
  integer function helmflash_open_mixture(first, fluid, second, basis, pairs, reference_state) result(error)
    character(*), intent(in) :: first
    type(helmflash_fluid), intent(out) :: fluid
    character(*), intent(in), optional :: second, basis, pairs, reference_state
    mismatch = no_mismatch
    error = c_open_mixture(c_text(first), c_text(second), c_text(basis), c_text(pairs), c_text(reference_state), fluid%handle)
  end function

  ! A line for each of a mixture's pairs that is only an estimate.
  function helmflash_notes(fluid) result(notes)
    type(helmflash_fluid), intent(in) :: fluid
    character(:), allocatable :: notes
    notes = text_at(c_notes(fluid%handle))
  end function

  ! helmflash_eval for two streams. fraction(i) is Y, the mass fraction of the first.
  integer function helmflash_eval_mixture(fluid, inputs, x, y, fraction, properties, out, status, flags) result(error)
    type(helmflash_fluid), intent(in) :: fluid
    character(*), intent(in) :: inputs, properties
    real(c_double), intent(in), contiguous :: x(:), y(:), fraction(:)
    real(c_double), intent(out), contiguous :: out(:, :)
    integer(c_int8_t), intent(out), contiguous :: status(:)
    integer, intent(in), optional :: flags
    error = helmflash_bad_argument
    if (.not. shapes_agree([size(x), size(y), size(fraction), size(out, 1), size(status)])) return
    error = c_eval_mixture(fluid%handle, c_text(inputs), size(x, kind=c_size_t), x, y, fraction, c_text(properties), &
                           given_flags(flags), out, size(out, kind=c_size_t), status)
  end function

  function c_text(text)
    character(*), intent(in), optional :: text
    character(:), allocatable :: c_text
    c_text = c_null_char
    if (present(text)) c_text = trim(text)//c_null_char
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

  ! In kg/mol.
  real(c_double) function helmflash_molar_mass(fluid)
    type(helmflash_fluid), intent(in) :: fluid
    helmflash_molar_mass = c_molar_mass(fluid%handle)
  end function

  integer function helmflash_prepare(fluid, inputs, properties, plan, flags) result(error)
    type(helmflash_fluid), intent(in) :: fluid
    character(*), intent(in) :: inputs, properties
    type(helmflash_plan), intent(out) :: plan
    integer, intent(in), optional :: flags
    mismatch = no_mismatch
    error = c_prepare(fluid%handle, trim(inputs)//c_null_char, trim(properties)//c_null_char, given_flags(flags), plan%handle)
    plan%properties = int(c_property_count(plan%handle))
  end function

  subroutine helmflash_release(plan)
    type(helmflash_plan), intent(inout) :: plan
    call c_release(plan%handle)
    plan = helmflash_plan()
  end subroutine

  ! helmflash_run: out(i, k) is the plan's k-th property for the state (x(i), y(i)). Any of the arrays may be a section,
  ! such as q(1, :), which is not copied.
  recursive integer function run_double(plan, x, y, out, status) result(error)
    type(helmflash_plan), intent(in) :: plan
    real(c_double), intent(in), target :: x(:), y(:)
    real(c_double), intent(out), target :: out(:, :)
    integer(c_int8_t), intent(out), target :: status(:)
    type(c_ptr) :: columns(max_properties)
    integer(c_intptr_t) :: strides(4)
    integer :: k, next
    error = helmflash_bad_argument
    if (.not. fits(plan, [size(x), size(y), size(out, 1), size(status)], size(out, 2))) return
    if (size(x) == 0) error = helmflash_success
    if (size(x) == 0) return
    do k = 1, plan%properties
      columns(k) = c_loc(out(1, k))
    end do
    next = min(2, size(x))
    strides = [distance(c_loc(x(1)), c_loc(x(next))), distance(c_loc(y(1)), c_loc(y(next))), &
               distance(c_loc(out(1, 1)), c_loc(out(next, 1))), distance(c_loc(status(1)), c_loc(status(next)))]
    if (.not. in_elements(strides(:3), c_sizeof(x(1)))) return
    error = c_run(plan%handle, size(x, kind=c_size_t), c_loc(x(1)), strides(1), c_loc(y(1)), strides(2), &
        columns, strides(3), c_loc(status(1)), strides(4))
  end function

  recursive integer function run_single(plan, x, y, out, status) result(error)
    type(helmflash_plan), intent(in) :: plan
    real(c_float), intent(in), target :: x(:), y(:)
    real(c_float), intent(out), target :: out(:, :)
    integer(c_int8_t), intent(out), target :: status(:)
    type(c_ptr) :: columns(max_properties)
    integer(c_intptr_t) :: strides(4)
    integer :: k, next
    error = helmflash_bad_argument
    if (.not. fits(plan, [size(x), size(y), size(out, 1), size(status)], size(out, 2))) return
    if (size(x) == 0) error = helmflash_success
    if (size(x) == 0) return
    do k = 1, plan%properties
      columns(k) = c_loc(out(1, k))
    end do
    next = min(2, size(x))
    strides = [distance(c_loc(x(1)), c_loc(x(next))), distance(c_loc(y(1)), c_loc(y(next))), &
               distance(c_loc(out(1, 1)), c_loc(out(next, 1))), distance(c_loc(status(1)), c_loc(status(next)))]
    if (.not. in_elements(strides(:3), c_sizeof(x(1)))) return
    error = c_run_single(plan%handle, size(x, kind=c_size_t), c_loc(x(1)), strides(1), c_loc(y(1)), strides(2), &
        columns, strides(3), c_loc(status(1)), strides(4))
  end function

  ! Returns the state's status: invalid_input if out does not hold one value for each property.
  integer function helmflash_run_one(plan, x, y, out) result(status)
    type(helmflash_plan), intent(in) :: plan
    real(c_double), intent(in) :: x, y
    real(c_double), intent(out), contiguous :: out(:)
    status = helmflash_invalid_input
    if (size(out) == plan%properties) status = c_run_one(plan%handle, x, y, out)
  end function

  integer(c_intptr_t) function distance(first, second)
    type(c_ptr), intent(in) :: first, second
    distance = transfer(second, distance) - transfer(first, distance)
  end function

  ! Turns bytes into elements.
  logical function in_elements(strides, element)
    integer(c_intptr_t), intent(inout) :: strides(:)
    integer(c_size_t), intent(in) :: element
    in_elements = all(mod(strides, element) == 0)
    if (.not. in_elements) mismatch = odd_stride
    strides = strides / element
  end function

  logical function fits(plan, sizes, columns)
    type(helmflash_plan), intent(in) :: plan
    integer, intent(in) :: sizes(:), columns
    fits = shapes_agree(sizes)
    if (.not. fits) return
    fits = columns == plan%properties .and. columns > 0
    if (.not. fits) mismatch = wrong_columns
  end function

  logical function shapes_agree(sizes)
    integer, intent(in) :: sizes(:)
    shapes_agree = all(sizes == sizes(1))
    mismatch = merge(no_mismatch, unequal_sizes, shapes_agree)
  end function

  integer(c_int) function given_flags(flags)
    integer, intent(in), optional :: flags
    given_flags = 0
    if (present(flags)) given_flags = flags
  end function

  function helmflash_last_error() result(message)
    character(:), allocatable :: message
    select case (mismatch)
    case (unequal_sizes)
      message = "x, y, status and the first dimension of out must have the same size"
    case (wrong_columns)
      message = "the plan must be prepared, and the second dimension of out must be its number of properties"
    case (odd_stride)
      message = "an array's elements are not a whole number of elements apart"
    case default
      message = text_at(c_last_error())
    end select
  end function

  function text_at(place) result(text)
    type(c_ptr), intent(in) :: place
    character(:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(place, letters, [c_length(place)])
    text = ""
    if (size(letters) > 0) text = transfer(letters, repeat(" ", size(letters)))
  end function

end module
