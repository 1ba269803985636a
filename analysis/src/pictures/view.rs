//! Chooses the part of the mesh that the pictures show.

use super::PictureKind;

/// Width and height in pixels: twice what the report shows, for dense screens.
const SIZE: [usize; 2] = [1080, 720];

type Corners = [[f64; 2]; 2];

pub(super) struct View {
    pub size: [usize; 2],
    /// Lower left and upper right.
    pub corners: Corners,
    pixels_per_unit: f64,
}

impl View {
    /// Frames the focus at true proportions, and stays within the mesh where it can.
    pub fn frame(mesh: Corners, focus: Corners, kind: PictureKind) -> Option<Self> {
        let ([low, high], zoom_out) = match kind {
            _ if width_to_hold(focus).is_none() => (mesh, 1.05),
            PictureKind::Mach => (focus, 1.7),
            PictureKind::SurfacePressure => (focus, 1.1),
        };
        let width = width_to_hold([low, high])? * zoom_out;
        let pixels_per_unit = SIZE[0] as f64 / width;
        let extent = SIZE.map(|pixels| pixels as f64 / pixels_per_unit);
        let start = [0, 1].map(|axis| {
            let centred = 0.5 * (low[axis] + high[axis] - extent[axis]);
            let (first, last) = (mesh[0][axis], mesh[1][axis] - extent[axis]);
            if first <= last {
                centred.clamp(first, last)
            } else {
                0.5 * (first + last)
            }
        });
        let corners = [start, [0, 1].map(|axis| start[axis] + extent[axis])];
        let is_finite = corners.as_flattened().iter().all(|x| x.is_finite());
        is_finite.then_some(Self {
            size: SIZE,
            corners,
            pixels_per_unit,
        })
    }

    /// Pixels' centres lie at whole coordinates, and rows run downwards.
    pub fn to_pixels(&self, point: &[f64; 3]) -> [f64; 2] {
        let offset = [point[0] - self.corners[0][0], self.corners[1][1] - point[1]];
        offset.map(|offset| offset * self.pixels_per_unit - 0.5)
    }
}

/// The least and greatest of the first two coordinates.
pub(super) fn bounds(points: &[[f64; 3]]) -> Corners {
    points.iter().fold(
        [[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]],
        |[low, high], point| {
            [
                [0, 1].map(|i| low[i].min(point[i])),
                [0, 1].map(|i| high[i].max(point[i])),
            ]
        },
    )
}

fn width_to_hold([low, high]: Corners) -> Option<f64> {
    let width = (high[0] - low[0]).max((high[1] - low[1]) * SIZE[0] as f64 / SIZE[1] as f64);
    (width.is_normal() && width > 0.0).then_some(width)
}
