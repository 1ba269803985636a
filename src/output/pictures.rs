//! The report's pictures of the mesh, the flow and the sources of its error.

use std::path::Path;

use edgewind_analysis::{PictureKind, Pictures};
use edgewind_partition::{Communicator, Slabs};

use super::{Surface, Volume};
use crate::collective::Collective;
use crate::error::Result;
use edgewind_numerics::number::dot;

/// The least and the greatest of the first two coordinates.
fn bounds(points: &[[f64; 3]]) -> [[f64; 2]; 2] {
    let extreme = |start: f64, pick: fn(f64, f64) -> f64| {
        [0, 1].map(|k| points.iter().map(|p| p[k]).fold(start, pick))
    };
    [
        extreme(f64::INFINITY, f64::min),
        extreme(f64::NEG_INFINITY, f64::max),
    ]
}

/// The parts of an error are summed in squares, of which so many span the body, and twice as many
/// the map. Sums below this share of the largest are not told apart.
const SQUARES: usize = 60;
const FAINTEST: f64 = 1e-4;

/// The sizes of an error's parts, summed over squares of a view.
struct ErrorMap {
    corner: [f64; 2],
    side: f64,
    sums: Vec<f64>,
}

impl ErrorMap {
    /// Round the root's `focus`, from each rank's `parts` with their places. Collective.
    fn new(
        comm: &Communicator,
        focus: [[f64; 2]; 2],
        parts: impl Iterator<Item = [f64; 3]>,
    ) -> Self {
        let [low, high] = comm.broadcast(vec![focus])[0];
        let size = (high[0] - low[0]).max(high[1] - low[1]);
        let mut map = Self {
            corner: [0, 1].map(|k| low[k].midpoint(high[k]) - size),
            side: size / SQUARES as f64,
            sums: vec![0.0; 4 * SQUARES * SQUARES],
        };
        let mut own = map.sums.clone();
        parts.for_each(|part| {
            map.square(part)
                .into_iter()
                .for_each(|k| own[k] += part[2].abs())
        });
        comm.sum_into(&own, &mut map.sums);
        let least = FAINTEST * map.sums.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        map.sums
            .iter_mut()
            .for_each(|sum| *sum = sum.max(least).log10());
        map
    }

    fn square(&self, place: [f64; 3]) -> Option<usize> {
        let [i, j] = [0, 1].map(|k| (place[k] - self.corner[k]) / self.side);
        let range = 0.0..(2 * SQUARES) as f64;
        (range.contains(&i) && range.contains(&j)).then(|| j as usize * 2 * SQUARES + i as usize)
    }

    /// A place with the logarithm of its square's sum.
    fn read(&self, place: [f64; 3]) -> [f64; 3] {
        let least = || self.sums[0].min(self.sums[self.sums.len() - 1]);
        [
            place[0],
            place[1],
            self.square(place).map_or_else(least, |k| self.sums[k]),
        ]
    }
}

type Write = fn(&Pictures, &Path) -> std::result::Result<(), edgewind_analysis::Error>;

impl Volume {
    /// The `surface` is empty but on the root. Collective.
    pub fn draw(&self, folder: &Path, surface: &Surface) -> Result<()> {
        let (is_plane, right) = (
            self.setup.dimension == 2,
            self.setup.stream().wind.axes().right,
        );
        // A body in 3D is seen from above, with the flow running down the picture.
        let seen = |(point, value): (&[f64; 3], f64)| match is_plane {
            true => [point[0], point[1], value],
            false => [dot(*point, right), -point[0], value],
        };
        let walls = surface
            .points
            .iter()
            .zip(surface.values.iter().map(|wall| wall.cp));
        let (walls, rows): (Vec<_>, _) = (
            walls.map(seen).collect(),
            self.solution.values.chunks(self.unknowns.len()),
        );
        let draw = |places: Vec<[f64; 3]>, write: Write| {
            let drawn = match is_plane {
                true => self.draw_plane(&places, bounds(&walls)),
                false => (!walls.is_empty()).then(|| self.draw_planform(&places, surface)),
            };
            (self.comm).agree(drawn.map_or(Ok(()), |pictures| Ok(write(&pictures?, folder)?)))
        };
        let places = match is_plane {
            true => (self.points.iter().zip(rows.map(|row| self.mach(row))))
                .map(seen)
                .collect(),
            false => walls.clone(),
        };
        let Some((_, parts)) = self
            .more
            .iter()
            .find(|(name, _)| name.starts_with("error_"))
        else {
            return draw(places, Pictures::write);
        };
        let parts = self.points.iter().zip(parts.iter().copied()).map(seen);
        let map = ErrorMap::new(&self.comm, bounds(&walls), parts);
        draw(
            places.iter().map(|&place| map.read(place)).collect(),
            Pictures::write_error,
        )?;
        draw(places, Pictures::write)
    }

    /// From each rank's `slab` of places and values. Only the root gets the pictures.
    fn draw_plane(&self, slab: &[[f64; 3]], focus: [[f64; 2]; 2]) -> Option<Result<Pictures>> {
        let (comm, [low, high]) = (&self.comm, bounds(slab));
        let [left, bottom, right, top] = comm.max([-low[0], -low[1], high[0], high[1]]);
        // A triangle has its last corner twice.
        let cells = (self.piece.cells.iter()).map(|(_, c)| [c[0], c[1], c[2], c[c.len() - 1]]);
        let wanted: Vec<[u32; 4]> = cells.collect();
        let corners = Slabs::even(comm, self.setup.vertices).fetch(slab, 1, wanted.as_flattened());
        let mut pictures = match Pictures::new(
            [[-left, -bottom], [right, top]],
            comm.broadcast(vec![focus])[0],
            PictureKind::Mach,
        ) {
            Ok(pictures) => pictures,
            Err(error) => return Some(Err(error.into())),
        };
        corners.chunks(4).for_each(|cell| pictures.draw(cell));
        let own = if comm.is_root() {
            Vec::new()
        } else {
            pictures.pixels()
        };
        comm.funnel([own], |all| {
            all.for_each(|pixels| pictures.overlay(&pixels));
            Ok(pictures)
        })
    }

    /// From the places and values of the `surface`'s points, as they are `seen`.
    fn draw_planform(&self, seen: &[[f64; 3]], surface: &Surface) -> Result<Pictures> {
        let axes = self.setup.stream().wind.axes();
        let height = |face: &[u32]| {
            let heights = face
                .iter()
                .map(|&v| dot(surface.points[v as usize], axes.up));
            heights.sum::<f64>() / face.len() as f64
        };
        let mut faces: Vec<&[u32]> = surface.faces().map(|(_, face)| face).collect();
        faces.sort_by(|a, b| height(a).total_cmp(&height(b)));
        let mut pictures = Pictures::new(bounds(seen), bounds(seen), PictureKind::SurfacePressure)?;
        for face in faces {
            pictures.draw(&face.iter().map(|&v| seen[v as usize]).collect::<Vec<_>>());
        }
        Ok(pictures)
    }
}
