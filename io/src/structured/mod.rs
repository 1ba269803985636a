//! From structured blocks to an unstructured mesh.

mod block;

use rustc_hash::FxHashSet;

pub(crate) use block::{Block, Index, Window, indices};

use crate::check::weld::{is_collapsed, spacings, weld};
use crate::check::{Draft, check_size};
use crate::error::{Result, refuse};
use crate::mesh::faces::Face;
use crate::mesh::geometry::{Vector, norm};
use crate::mesh::union::Union;
use crate::mesh::{Boundary, BoundaryKind, Elements, Mesh, Shape};

/// The gap in a declared join that rounding may explain, as a fraction of the local spacing.
const JOIN_TOLERANCE: f64 = 0.25;

/// A multi-block grid with what is known of its block faces.
#[derive(Default)]
pub(crate) struct Grid {
    pub points: Vec<Vector>,
    pub blocks: Vec<Block>,
    pub patches: Vec<Patch>,
    pub joins: Vec<Join>,
}

/// Parts of block faces with a boundary condition.
pub(crate) struct Patch {
    pub name: String,
    pub kind: Option<BoundaryKind>,
    pub windows: Vec<Window>,
}

/// Two windows that hold the same points.
pub(crate) struct Join {
    /// Where the file declares it, for messages.
    pub origin: String,
    pub windows: [Window; 2],
    /// For each axis of the first window, the axis of the second that runs along it.
    pub axes: Index,
}

impl Grid {
    /// Block faces that are in no patch or join are joined where their points coincide. The rest
    /// of them become boundaries named after the block and the side.
    pub fn into_draft(mut self) -> Result<Draft> {
        check_size(self.points.len(), "points")?;
        let mut mesh = Mesh {
            points: std::mem::take(&mut self.points),
            ..Mesh::default()
        };
        self.fill(&mut mesh)?;
        let mut covered = FxHashSet::default();
        for Patch {
            name,
            kind,
            windows,
        } in &self.patches
        {
            let (origin, mut faces) = (format!("boundary `{name}`"), Elements::default());
            for window in windows {
                faces.append(self.faces(window, mesh.dimension, &origin)?);
            }
            covered.extend(faces.iter().map(|(_, face)| Face::key(face)));
            mesh.boundaries.push(Boundary {
                faces,
                ..Boundary::new(name, *kind)
            });
        }

        let spacings = spacings(&mesh);
        let mut union = Union::new(mesh.points.len());
        for join in &self.joins {
            for window in &join.windows {
                let faces = self.faces(window, mesh.dimension, &join.origin)?;
                covered.extend(faces.iter().map(|(_, face)| Face::key(face)));
            }
            self.apply(join, &mesh, &spacings, &mut union)?;
        }
        let (mut loose, declared) = (Vec::new(), mesh.boundaries.len());
        for (name, window) in self.sides() {
            let mut side = Boundary::new(name, None);
            for (shape, face) in self.faces(&window, mesh.dimension, &side.name)?.iter() {
                join_collapsed_edges(&mesh, shape, face, &mut union);
                if !covered.contains(&Face::key(face)) {
                    loose.extend(face);
                    side.faces.push(shape, face);
                }
            }
            mesh.boundaries.push(side);
        }
        weld(&mesh, &spacings, loose, &mut union);
        union.apply(&mut mesh);
        Ok(Draft {
            fallbacks: mesh.boundaries.split_off(declared),
            mesh,
        })
    }

    fn fill(&self, mesh: &mut Mesh) -> Result<()> {
        for block in &self.blocks {
            let dimension = block.size.iter().filter(|&&points| points > 1).count();
            if dimension < 2 || ![0, dimension].contains(&mesh.dimension) {
                refuse!(
                    "{} has {:?} points, but all blocks must be 2D or all 3D; remove it",
                    block.name,
                    block.size
                );
            }
            mesh.dimension = dimension;
            let shape = [Shape::Quadrilateral, Shape::Hexahedron][dimension - 2];
            block.for_each_element([0; 3], block.last(), |cell| mesh.cells.push(shape, cell));
        }
        Ok(())
    }

    fn sides(&self) -> Vec<(String, Window)> {
        let mut sides = Vec::new();
        for (number, block) in self.blocks.iter().enumerate() {
            for axis in (0..3).filter(|&axis| block.size[axis] > 1) {
                for (end, index) in [("min", 0), ("max", block.last()[axis])] {
                    let mut window = Window {
                        block: number,
                        from: [0; 3],
                        to: block.last(),
                    };
                    (window.from[axis], window.to[axis]) = (index, index);
                    sides.push((
                        format!("{}_{}{end}", block.name, ["i", "j", "k"][axis]),
                        window,
                    ));
                }
            }
        }
        sides
    }

    /// The faces in a window. One that is only an edge or a corner has none.
    fn faces(&self, window: &Window, dimension: usize, origin: &str) -> Result<Elements> {
        let (block, Window { from, to, .. }) = (&self.blocks[window.block], *window);
        let fits = (0..3).all(|axis| from[axis].max(to[axis]) < block.size[axis]);
        if !fits || window.dimension() >= dimension {
            let [from, to] = [from, to].map(|corner| corner.map(|index| index.saturating_add(1)));
            refuse!(
                "{origin}: the range {from:?} to {to:?} is no face of {}, which has {:?} points; \
                 correct the range",
                block.name,
                block.size
            );
        }
        let mut faces = Elements::default();
        if window.dimension() + 1 == dimension {
            block.for_each_element(from, to, |face| faces.push_face(face));
        }
        Ok(faces)
    }

    fn apply(&self, join: &Join, mesh: &Mesh, spacings: &[f32], union: &mut Union) -> Result<()> {
        let Join {
            origin,
            windows: [own, donor],
            axes,
        } = join;
        if own.size() != axes.map(|axis| donor.size()[axis]) {
            refuse!("{origin}: the two sides of the join differ in size; correct their ranges");
        }
        for offset in indices(own.size()) {
            let mut turned = [0; 3];
            (0..3).for_each(|axis| turned[axes[axis]] = offset[axis]);
            let a = self.blocks[own.block].vertex(own.at(offset));
            let b = self.blocks[donor.block].vertex(donor.at(turned));
            let spacing = spacings[a as usize].min(spacings[b as usize]);
            if norm(mesh.edge(a, b)) > JOIN_TOLERANCE * f64::from(spacing) {
                refuse!(
                    "{origin}: the join pairs the point at {} with that at {}; correct its ranges \
                     (for a periodic join, make both sides boundaries of the type `periodic`)",
                    mesh.place(&[a]),
                    mesh.place(&[b])
                );
            }
            union.join(a, b);
        }
        Ok(())
    }
}

/// A pole is a block face whose edges have no length.
fn join_collapsed_edges(mesh: &Mesh, shape: Shape, face: &[u32], union: &mut Union) {
    for &[a, b] in shape.edges() {
        if is_collapsed(mesh, [face[a], face[b]]) {
            union.join(face[a], face[b]);
        }
    }
}
