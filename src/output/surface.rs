//! Pressure and friction on the body: `surface.csv`, `sections.csv` and `surface.vtu`.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use edgewind_analysis::csv_name;
use edgewind_io::{Boundary, Cut, Elements, Field, Skin, curves, write_atomically, write_vtu};

use crate::case::Setup;
use crate::error::Result;
use edgewind_numerics::number::{dot, norm};
use edgewind_solver::WallPoint;

/// The body on its own, with its vertices numbered afresh.
pub struct Surface {
    pub points: Vec<[f64; 3]>,
    pub boundaries: Vec<Boundary>,
    pub values: Vec<WallPoint>,
    /// What only this case's model gives.
    extra: Option<Column>,
}

type Column = (&'static str, fn(&WallPoint) -> f64);

impl Surface {
    pub fn new(setup: &Setup, Skin { mesh, numbers }: &Skin, mut values: Vec<WallPoint>) -> Self {
        for point in &mut values {
            point.vertex = numbers.partition_point(|&n| u64::from(n) < point.vertex) as u64;
        }
        values.sort_by_key(|point| point.vertex);
        let local = |&v: &u32| values.partition_point(|point| point.vertex < v.into()) as u32;
        let renumbered = |boundary: &Boundary| {
            let mut faces = Elements::default();
            for (shape, face) in boundary.faces.iter() {
                faces.push(shape, &face.iter().map(local).collect::<Vec<_>>());
            }
            Boundary {
                name: boundary.name.clone(),
                kind: boundary.kind,
                faces,
                ..Boundary::default()
            }
        };
        let extra: Option<Column> = match setup.case.flow.boundary_layer {
            true => Some(("shape_factor", |point| point.shape_factor)),
            false if setup.case.predicts_transition() => {
                Some(("turbulent_stress", |point| point.peak_stresses[0]))
            }
            false => None,
        };
        Self {
            extra,
            points: values
                .iter()
                .map(|point| mesh.points[point.vertex as usize])
                .collect(),
            boundaries: mesh
                .boundaries
                .iter()
                .filter(|b| setup.is_body(&b.name))
                .map(renumbered)
                .collect(),
            values,
        }
    }

    pub fn faces(&self) -> impl Iterator<Item = (edgewind_io::Shape, &[u32])> {
        self.boundaries
            .iter()
            .flat_map(|boundary| boundary.faces.iter())
    }

    pub fn write_tables(&self, folder: &Path, setup: &Setup, alpha: f64) -> Result<()> {
        if setup.dimension == 3 {
            write_atomically(&folder.join("loading.csv"), |file| {
                self.write_loading(file, setup, alpha)
            })?;
        }
        write_atomically(&folder.join("surface.csv"), |file| {
            self.write_vertices(file, setup.dimension)
        })?;
        if !setup.case.output.stations.is_empty() {
            write_atomically(&folder.join("sections.csv"), |file| {
                self.write_sections(file, setup)
            })?;
        }
        Ok(())
    }

    /// The vertices of one of its boundaries, in 2D in their order along it.
    pub(super) fn order(&self, boundary: &Boundary, dimension: usize) -> Vec<u32> {
        let faces = boundary.faces.iter().map(|(_, face)| face);
        match dimension {
            2 => {
                let curves = curves(&self.points, faces, None).into_iter();
                curves
                    .flat_map(|curve| curve.points)
                    .map(|point| point.ends[0])
                    .collect()
            }
            _ => Vec::from_iter(BTreeSet::from_iter(faces.flatten().copied())),
        }
    }

    pub fn write_vertices(&self, file: &mut impl Write, dimension: usize) -> io::Result<()> {
        writeln!(
            file,
            "boundary,{},cp,cf,cfx,yplus{}",
            ["x", "y", "z"][..dimension].join(","),
            self.extra
                .map_or(String::new(), |(name, _)| format!(",{name}"))
        )?;
        for boundary in &self.boundaries {
            let name = csv_name(&boundary.name);
            for vertex in self.order(boundary, dimension) {
                let WallPoint { cp, cf, yplus, .. } = self.values[vertex as usize];
                write!(file, "{name}")?;
                self.points[vertex as usize][..dimension]
                    .iter()
                    .try_for_each(|x| write!(file, ",{x:?}"))?;
                write!(file, ",{cp:?},{:?},{:?},{yplus:?}", norm(cf), cf[0])?;
                (self.extra.iter()).try_for_each(|(_, of)| {
                    write!(file, ",{:?}", of(&self.values[vertex as usize]))
                })?;
                writeln!(file)?;
            }
        }
        Ok(())
    }

    /// Cuts the body at each station.
    fn write_sections(&self, file: &mut impl Write, setup: &Setup) -> io::Result<()> {
        writeln!(file, "station,boundary,x,y,z,x_over_c,cp,cf,cfx")?;
        let span_axis = setup.stream().wind.axes().right.map(f64::abs);
        let span = |v: u32| dot(self.points[v as usize], span_axis);
        let last = (0..self.points.len() as u32)
            .map(span)
            .fold(f64::MIN, f64::max);
        for &station in &setup.case.output.stations {
            let cut = Cut {
                span: &span,
                station,
                is_last: station == last,
            };
            let points = |boundary: &Boundary| {
                let faces = boundary.faces.iter().map(|(_, face)| face);
                curves(&self.points, faces, Some(&cut))
                    .into_iter()
                    .flat_map(|curve| curve.points)
            };
            let xs = || {
                (self.boundaries.iter().flat_map(points))
                    .map(|point| point.blend(|v| self.points[v][0]))
            };
            let (nose, tail) = (xs().fold(f64::MAX, f64::min), xs().fold(f64::MIN, f64::max));
            if nose > tail {
                log::warn!("the span station {station} does not cut the body");
            }
            for boundary in &self.boundaries {
                for point in points(boundary) {
                    let [x, y, z] = [0, 1, 2].map(|axis| point.blend(|v| self.points[v][axis]));
                    let cf = [0, 1, 2].map(|axis| point.blend(|v| self.values[v].cf[axis]));
                    let (share, cp) = (
                        (x - nose) / (tail - nose),
                        point.blend(|v| self.values[v].cp),
                    );
                    let name = csv_name(&boundary.name);
                    writeln!(
                        file,
                        "{station:?},{name},{x:?},{y:?},{z:?},{share:?},{cp:?},{:?},{:?}",
                        norm(cf),
                        cf[0]
                    )?;
                }
            }
        }
        Ok(())
    }

    pub fn write_vtu(&self, path: &Path) -> Result<()> {
        let mut faces = Elements::default();
        self.faces()
            .for_each(|(shape, face)| faces.push(shape, face));
        let column = |of: fn(&WallPoint) -> f64| self.values.iter().map(of).collect::<Vec<_>>();
        let friction: Vec<f64> = self.values.iter().flat_map(|point| point.cf).collect();
        let fields = [
            Field {
                name: "cp",
                components: 1,
                values: &column(|point| point.cp),
            },
            Field {
                name: "cf",
                components: 3,
                values: &friction,
            },
            Field {
                name: "yplus",
                components: 1,
                values: &column(|point| point.yplus),
            },
        ];
        let extra = self.extra.map(|(name, of)| (name, column(of)));
        let extra = extra.iter().map(|(name, values)| Field {
            name,
            components: 1,
            values,
        });
        let fields = Vec::from_iter(fields.into_iter().chain(extra));
        Ok(write_vtu(path, &self.points, &faces, &fields)?)
    }
}
