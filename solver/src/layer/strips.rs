//! The chordwise strips that the boundary layer is marched along, and how the wall's vertices share in them.

use edgewind_io::{Curve, CurvePoint, Cut, Mesh, curves};
use edgewind_numerics::number::{add_scaled, cross, difference, dot, norm};
use edgewind_physics::Axes;

/// A wing gets so many, evenly spaced.
const STATIONS: usize = 32;
/// Points of a cut that are closer than this share of its chord count as one.
const SAME_POINT: f64 = 1e-5;
/// A blunt base lies within this share of the chord from the tail, and is steeper than 45 degrees.
const BASE: f64 = 0.01;

/// From one side's trailing edge round the nose to the other's, or along an open wall.
pub struct Strip {
    pub points: Vec<CurvePoint>,
    /// The foremost.
    pub nose: usize,
    pub is_closed: bool,
}

/// A wall's vertex takes this `share` of what a `point` of a `strip` has.
pub struct Link {
    pub vertex: usize,
    pub strip: usize,
    pub point: usize,
    pub share: f64,
}

pub struct Strips {
    pub strips: Vec<Strip>,
    pub links: Vec<Link>,
}

fn position(mesh: &Mesh, point: &CurvePoint) -> [f64; 3] {
    [0, 1, 2].map(|k| point.blend(|v| mesh.points[v][k]))
}

impl Strip {
    /// Nothing if the curve is too short to march along.
    fn new(
        mesh: &Mesh,
        Curve {
            mut points,
            is_closed,
        }: Curve,
    ) -> Option<Self> {
        let at = |point: &CurvePoint| position(mesh, point);
        let xs = || points.iter().map(|point| at(point)[0]);
        let tail = xs().reduce(f64::max)?;
        let chord = tail - xs().reduce(f64::min)?;
        points.extend(is_closed.then_some(points[0]));
        points.dedup_by(|a, b| norm(difference(at(a), at(b))) <= SAME_POINT * chord);
        let is_base = |pair: &&[CurvePoint]| {
            let side = difference(at(&pair[1]), at(&pair[0]));
            is_closed
                && at(&pair[0])[0] > tail - BASE * chord
                && 2.0 * side[0] * side[0] < dot(side, side)
        };
        let first = points.windows(2).take_while(is_base).count();
        let last = points.len() - points.windows(2).rev().take_while(is_base).count();
        let points = points
            .get(first..last)
            .filter(|points| points.len() > 4 && chord > 0.0)?
            .to_vec();
        let nose =
            (0..points.len()).min_by(|&a, &b| at(&points[a])[0].total_cmp(&at(&points[b])[0]))?;
        Some(Self {
            points,
            nose,
            is_closed,
        })
    }
}

/// A strip as seen from its chord, so that those of a swept or tapered wing can be compared.
struct Outline {
    strip: usize,
    /// The nose and the tail, as x and height.
    chord: [[f64; 2]; 2],
    /// Each point's place relative to the chord, and its normal.
    points: Vec<[[f64; 2]; 2]>,
}

fn relative([nose, tail]: [[f64; 2]; 2], place: [f64; 2]) -> [f64; 2] {
    let along = (place[0] - nose[0]) / (tail[0] - nose[0]);
    [
        along,
        (place[1] - nose[1] - along * (tail[1] - nose[1])) / (tail[0] - nose[0]),
    ]
}

impl Outline {
    fn new(mesh: &Mesh, normals: &[[f64; 3]], up: [f64; 3], index: usize, strip: &Strip) -> Self {
        let flat = |x: [f64; 3]| [x[0], dot(x, up)];
        let places = Vec::from_iter(strip.points.iter().map(|point| flat(position(mesh, point))));
        let ends = [places[0], places[places.len() - 1]];
        let chord = [
            places[strip.nose],
            ends[usize::from(ends[1][0] > ends[0][0])],
        ];
        let normal = |point: &CurvePoint| flat([0, 1, 2].map(|k| point.blend(|v| normals[v][k])));
        let both = |(&place, point)| [relative(chord, place), normal(point)];
        Self {
            strip: index,
            chord,
            points: places.iter().zip(&strip.points).map(both).collect(),
        }
    }

    /// Roughly, from the chord.
    fn distance(&self, place: [f64; 2]) -> f64 {
        let [along, across] = relative(self.chord, place);
        (along - along.clamp(0.0, 1.0)).hypot(across) * (self.chord[1][0] - self.chord[0][0])
    }

    /// The nearest of its points on the side that the `normal` faces.
    fn nearest(&self, place: [f64; 2], normal: [f64; 2]) -> Option<usize> {
        let facing =
            (self.points.iter().enumerate()).filter(|(_, point)| dot(point[1], normal) > 0.0);
        let distances = facing
            .map(|(k, point)| (k, difference(point[0], place)))
            .map(|(k, way)| (k, dot(way, way)));
        distances.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(k, _)| k)
    }
}

impl Strips {
    /// The cells of the `mesh` are the wall's faces.
    pub fn new(mesh: &Mesh, dimension: usize, axes: Axes) -> Self {
        let faces = || mesh.cells.iter().map(|(_, face)| face);
        let strips_of = |cut: Option<&Cut>| {
            curves(&mesh.points, faces(), cut)
                .into_iter()
                .filter_map(|curve| Strip::new(mesh, curve))
        };
        if dimension == 2 {
            return Self::in_plane(strips_of(None).collect());
        }
        let mut normals = vec![[0.0; 3]; mesh.points.len()];
        for face in faces() {
            let x = |k: usize| mesh.points[face[k % face.len()] as usize];
            let normal = cross(difference(x(2), x(0)), difference(x(3), x(1)));
            (face.iter())
                .for_each(|&v| add_scaled(&mut normals[v as usize], norm(normal).recip(), normal));
        }
        let span = &|v: u32| dot(mesh.points[v as usize], axes.right);
        let spans = || (0..mesh.points.len() as u32).map(span);
        let first = spans().fold(f64::INFINITY, f64::min);
        let width = (spans().fold(first, f64::max) - first) / STATIONS as f64;
        let (mut strips, mut stations) = (Vec::new(), Vec::new());
        for k in 0..STATIONS {
            let (station, start) = (first + (k as f64 + 0.5) * width, strips.len());
            strips.extend(strips_of(Some(&Cut {
                span,
                station,
                is_last: false,
            })));
            let outline =
                |index: usize| Outline::new(mesh, &normals, axes.up, index, &strips[index]);
            stations.push(Vec::from_iter((start..strips.len()).map(outline)));
        }

        let mut links = Vec::new();
        for (vertex, span) in spans().enumerate() {
            let [place, normal] =
                [mesh.points[vertex], normals[vertex]].map(|x| [x[0], dot(x, axes.up)]);
            let position = (span - first) / width - 0.5;
            let inner = (position.max(0.0) as usize).min(STATIONS - 2);
            let [a, b] = [inner, inner + 1].map(|k| {
                stations[k]
                    .iter()
                    .min_by(|a, b| a.distance(place).total_cmp(&b.distance(place)))
            });
            let Some(pair) = a.or(b).zip(b.or(a)).map(<[_; 2]>::from) else {
                continue;
            };
            let outer = position - inner as f64;
            let chord = [0, 1].map(|end| {
                [0, 1]
                    .map(|k| (1.0 - outer) * pair[0].chord[end][k] + outer * pair[1].chord[end][k])
            });
            for (outline, share) in pair.into_iter().zip([1.0 - outer, outer]) {
                let point = outline.nearest(relative(chord, place), normal);
                links.extend(point.map(|point| Link {
                    vertex,
                    strip: outline.strip,
                    point,
                    share: share.clamp(0.0, 1.0),
                }));
            }
        }
        Self { strips, links }
    }

    /// Each point is a vertex. A sharp trailing edge is on its strip twice.
    fn in_plane(strips: Vec<Strip>) -> Self {
        let mut links = Vec::new();
        for (strip, Strip { points, .. }) in strips.iter().enumerate() {
            let (edge, is_sharp) = (
                points[0].ends,
                points[0].ends == points[points.len() - 1].ends,
            );
            links.extend(
                points
                    .iter()
                    .enumerate()
                    .map(|(point, &CurvePoint { ends, .. })| Link {
                        vertex: ends[0] as usize,
                        strip,
                        point,
                        share: if is_sharp && ends == edge { 0.5 } else { 1.0 },
                    }),
            );
        }
        Self { strips, links }
    }
}
