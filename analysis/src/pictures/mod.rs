//! Raster pictures of the mesh and of a field, whose size does not grow with the mesh.

mod canvas;
mod palette;
mod view;

use std::path::Path;

use serde::{Deserialize, Serialize};

pub(crate) use palette::field_colours;

use crate::error::{Error, Result};
use canvas::Canvas;
use view::View;

pub(crate) const MESH_FILE: &str = "mesh.png";
pub(crate) const FIELD_FILE: &str = "field.png";
pub(crate) const LEGEND_FILE: &str = "pictures.json";
pub(crate) const ERROR_FILE: &str = "error.png";
pub(crate) const ERROR_LEGEND_FILE: &str = "error.json";
/// The files that [`Pictures`] leave in a folder.
pub const PICTURE_FILES: [&str; 5] = [
    MESH_FILE,
    FIELD_FILE,
    LEGEND_FILE,
    ERROR_FILE,
    ERROR_LEGEND_FILE,
];

/// What the pictures show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PictureKind {
    /// The cells of a 2D mesh round the walls, with the Mach number.
    Mach,
    /// The wall faces of a 3D mesh, with the pressure coefficient. Later faces hide earlier ones.
    SurfacePressure,
}

/// What the report needs to label the pictures.
#[derive(Serialize, Deserialize)]
pub(crate) struct Legend {
    pub kind: PictureKind,
    /// The values at the two ends of the colour scale.
    pub range: [f64; 2],
    /// The lower left and upper right corners, in the mesh's units.
    pub view: [[f64; 2]; 2],
}

/// Pictures that are being drawn, for [`report`](crate::report) to embed.
pub struct Pictures {
    kind: PictureKind,
    view: View,
    canvas: Canvas,
}

impl Pictures {
    /// `mesh` and `focus` hold the least and the greatest coordinates, to the right and upwards,
    /// of all that will be drawn and of the walls. If the focus is empty, as without walls, the
    /// pictures show the whole mesh.
    pub fn new(mesh: [[f64; 2]; 2], focus: [[f64; 2]; 2], kind: PictureKind) -> Result<Self> {
        let view = View::frame(mesh, focus, kind)
            .ok_or_else(|| Error::input("cannot draw a mesh that has no extent"))?;
        Ok(Self {
            kind,
            canvas: Canvas::new(view.size),
            view,
        })
    }

    /// Draws a triangle or a quadrilateral. Each corner has two coordinates and the field's value.
    pub fn draw(&mut self, polygon: &[[f64; 3]]) {
        let mut corners = [[0.0; 3]; 4];
        for (corner, point) in corners.iter_mut().zip(polygon) {
            let [x, y] = self.view.to_pixels(point);
            *corner = [x, y, point[2]];
        }
        let opaque = self.kind == PictureKind::SurfacePressure;
        self.canvas.draw(&corners[..polygon.len().min(4)], opaque);
    }

    /// All that has been drawn, for [`Self::overlay`]: each pixel's place, its ink and its value's bits.
    pub fn pixels(&self) -> Vec<[u32; 3]> {
        let all = (0..).zip(&self.canvas.ink).zip(&self.canvas.field);
        let drawn = all.filter(|&((_, &ink), value)| ink > 0 || !value.is_nan());
        drawn
            .map(|((place, &ink), value)| [place, ink.into(), value.to_bits()])
            .collect()
    }

    /// Adds what has been drawn on other pictures of the same view.
    pub fn overlay(&mut self, pixels: &[[u32; 3]]) {
        for &[place, ink, bits] in pixels {
            let (
                place,
                Canvas {
                    field, ink: own, ..
                },
            ) = (place as usize, &mut self.canvas);
            own[place] = own[place].max(ink as u8);
            // The greater of a number and NaN is the number.
            field[place] = field[place].max(f32::from_bits(bits));
        }
    }

    pub fn write(&self, dir: &Path) -> Result<()> {
        write(dir, MESH_FILE, palette::mesh_png(&self.canvas))?;
        self.write_field(dir, [FIELD_FILE, LEGEND_FILE])
    }

    /// For a field that is the decimal logarithm of an error's parts.
    pub fn write_error(&self, dir: &Path) -> Result<()> {
        self.write_field(dir, [ERROR_FILE, ERROR_LEGEND_FILE])
    }

    fn write_field(&self, dir: &Path, [picture, legend_file]: [&str; 2]) -> Result<()> {
        let legend = Legend {
            kind: self.kind,
            range: palette::range(&self.canvas.field),
            view: self.view.corners,
        };
        write(dir, picture, palette::field_png(&self.canvas, legend.range))?;
        write(
            dir,
            legend_file,
            serde_json::to_vec(&legend).map_err(Into::into),
        )
    }
}

fn write(dir: &Path, name: &str, bytes: std::io::Result<Vec<u8>>) -> Result<()> {
    let path = dir.join(name);
    let written = bytes.and_then(|bytes| std::fs::write(&path, bytes));
    written.map_err(|source| Error::Write { path, source })
}
