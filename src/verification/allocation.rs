//! The iteration allocates nothing.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use edgewind_io::Shape;

use super::fixture::{domain, problem, unit_box};
use crate::physics::{Condition, FluxScheme};
use crate::residual::Equations;
use crate::solver::Newton;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call goes on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        unsafe { System.dealloc(start, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn newton_steps_allocate_nothing() {
    for flux in [FluxScheme::Matrix, FluxScheme::Roe] {
        let problem = problem(2, flux, Some(1e3), Condition::Wall);
        let domain = domain::<2>(&unit_box(Shape::Quadrilateral, 24), &problem, 1);
        let equations = Equations::new(&problem, &domain.levels[0], &domain.dual);

        let mut newton = Newton::<2, 4, 1>::new(equations, &domain.levels);
        let before = ALLOCATIONS.get();
        let iterations: usize = (0..8).map(|_| newton.step(0.0).linear_iterations).sum();
        assert!(iterations >= 8);
        assert_eq!(ALLOCATIONS.get(), before);
    }
}
