//! The points inside cells and faces at which the dual's faces meet.
//!
//! The median dual takes centroids. In a needle, as the triangles of a boundary layer are, that gives
//! the long edges large faces which look across the layer. Fluxes through those smear the layer, and
//! tie each implicit line to the next. So a needle's centre is *aligned*: it lies halfway along, as
//! a quadrilateral's does, and the dual is then nearly that of a layer of quadrilaterals or prisms.

use edgewind_io::Shape;
use edgewind_numerics::number::{Real, add_scaled, cross, difference, dot};

use super::local::LocalMesh;

/// Between these ratios of the shortest edge to the longest, a shape goes from needle to stout.
const NEEDLE: f64 = 0.07;
const STOUT: f64 = 0.2;

pub type Point<T> = [T; 3];
pub type Corners<T = f64> = [Point<T>; 8];

#[inline]
pub fn mean<T: Real>(corners: impl ExactSizeIterator<Item = Point<T>>) -> Point<T> {
    let share = T::of(1.0 / corners.len() as f64);
    let mut centre = [T::zero(); 3];
    corners.for_each(|corner| add_scaled(&mut centre, share, corner));
    centre
}

/// An element's corners as seen from its first, which keeps the digits of small cells.
#[inline]
pub fn corners(mesh: &LocalMesh, element: &[u32]) -> Corners {
    let mut corners = [[0.0; 3]; 8];
    for (corner, &vertex) in corners.iter_mut().zip(element) {
        *corner = mesh.periods.shortest(difference(
            mesh.points[vertex as usize],
            mesh.points[element[0] as usize],
        ));
    }
    corners
}

pub fn has_triangles(shape: Shape) -> bool {
    !matches!(shape, Shape::Quadrilateral | Shape::Hexahedron)
}

/// Zero for a needle, whose shortest edge is far shorter than its longest, and one for a stout shape.
fn stoutness<'a, T: Real>(x: &Corners<T>, faces: impl IntoIterator<Item = &'a [usize]>) -> T {
    let (mut shortest, mut longest) = (T::of(f64::MAX), T::of(f64::MIN_POSITIVE));
    for face in faces {
        for (k, &from) in face.iter().enumerate() {
            let edge = difference(x[from], x[face[(k + 1) % face.len()]]);
            (shortest, longest) = (shortest.min(dot(edge, edge)), longest.max(dot(edge, edge)));
        }
    }
    ((shortest / longest).sqrt().plus(-NEEDLE) / T::of(STOUT - NEEDLE)).clamped(0.0, 1.0)
}

pub fn cell_stoutness<T: Real>(x: &Corners<T>, shape: Shape) -> T {
    stoutness(x, shape.faces().iter().map(|face| &face[..]))
}

/// Each place counts with the square of its vector.
fn weighted<T: Real>(places: impl Iterator<Item = (Point<T>, Point<T>)>) -> Point<T> {
    let (mut sum, mut total) = ([T::zero(); 3], T::zero());
    for (vector, place) in places {
        add_scaled(&mut sum, dot(vector, vector), place);
        total += dot(vector, vector);
    }
    sum.map(|x| x / total.max(T::of(f64::MIN_POSITIVE)))
}

fn between<T: Real>(from: Point<T>, to: Point<T>, share: T) -> Point<T> {
    [0, 1, 2].map(|k| from[k] + share * (to[k] - from[k]))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    /// Every centre is the centroid.
    Median,
    /// Needles have aligned centres.
    Aligned,
}

impl Placement {
    /// A triangle's aligned centre is the mean of its midpoints, by the squares of its sides.
    #[inline]
    pub fn of_face<T: Real>(self, x: &Corners<T>, face: &[usize]) -> Point<T> {
        let centroid = mean(face.iter().map(|&k| x[k]));
        let (Self::Aligned, &[a, b, c]) = (self, face) else {
            return centroid;
        };
        let sides = [[x[a], x[b]], [x[b], x[c]], [x[c], x[a]]].into_iter();
        let aligned = weighted(sides.map(|[a, b]| (difference(a, b), between(a, b, T::of(0.5)))));
        between(aligned, centroid, stoutness(x, [face]))
    }

    /// A solid's is the mean of its faces' centres, by the squares of their areas. The three
    /// tetrahedra of a thin prism then have theirs above each other.
    #[inline]
    pub fn of_cell<T: Real>(self, x: &Corners<T>, shape: Shape) -> Point<T> {
        let centroid = mean(x[..shape.vertex_count()].iter().copied());
        if self == Self::Median || !has_triangles(shape) {
            return centroid;
        } else if shape == Shape::Triangle {
            return self.of_face(x, &[0, 1, 2]);
        }
        let aligned = weighted(shape.faces().iter().map(|face| {
            let diagonals = [(face[0], face[2]), (face[1], face[3 % face.len()])];
            let [first, second] = diagonals.map(|(from, to)| difference(x[to], x[from]));
            (cross(first, second), self.of_face(x, face))
        }));
        between(aligned, centroid, cell_stoutness(x, shape))
    }
}
