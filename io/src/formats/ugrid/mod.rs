//! AFLR3's UGRID: seven counts, the points, the triangles and quadrilaterals of the boundary,
//! their tags, and the four kinds of cell. Points count from 1.

mod mapbc;
mod read;
mod share;
mod write;

pub(super) use read::read;
pub(super) use share::read_share;
pub(super) use write::write;

use crate::files::ByteOrder;
use crate::mesh::Shape;

const FACES: [Shape; 2] = [Shape::Triangle, Shape::Quadrilateral];
const CELLS: [Shape; 4] = [
    Shape::Tetrahedron,
    Shape::Pyramid,
    Shape::Prism,
    Shape::Hexahedron,
];

/// How the numbers are stored.
#[derive(Clone, Copy)]
pub(super) struct Flavour {
    /// None for text.
    order: Option<ByteOrder>,
    records: bool,
    real_width: usize,
    integer_width: usize,
}

impl Flavour {
    pub const TEXT: Flavour = Flavour {
        order: None,
        records: false,
        real_width: 8,
        integer_width: 4,
    };

    /// From the part of the name before `.ugrid`: `l` for little-endian, `b` for a stream or `r`
    /// for Fortran records, the width of a real, and `l` for 64-bit integers.
    pub fn binary(suffix: &str) -> Option<Flavour> {
        let (order, rest) = match suffix.as_bytes() {
            [b'l', rest @ ..] => (ByteOrder::Little, rest),
            rest => (ByteOrder::Big, rest),
        };
        let [layout @ (b'b' | b'r'), width @ (b'4' | b'8'), long @ ..] = rest else {
            return None;
        };
        matches!(long, [] | [b'l']).then_some(Flavour {
            order: Some(order),
            records: *layout == b'r',
            real_width: usize::from(width - b'0'),
            integer_width: if long.is_empty() { 4 } else { 8 },
        })
    }
}

/// The corner at each place in the file. Faces point into the domain, and a pyramid's apex is third.
fn corners(shape: Shape) -> &'static [usize] {
    match shape {
        Shape::Triangle => &[0, 2, 1],
        Shape::Quadrilateral => &[0, 3, 2, 1],
        Shape::Pyramid => &[1, 0, 4, 2, 3],
        _ => &[0, 1, 2, 3, 4, 5, 6, 7][..shape.vertex_count()],
    }
}
