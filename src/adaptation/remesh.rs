//! From one cycle's flow and adjoint to the next mesh, and to first guesses on it.

use std::collections::BTreeMap;
use std::rc::Rc;

use edgewind_io::Mesh;
use edgewind_meshing::FlowFields;
use edgewind_partition::Slabs;
use edgewind_solver::{Donor, Output, Solution};

use super::body::{Body, Sizing};
use super::plane::Plane;
use super::start::Region;
use crate::adjoints::{Adjoints, error_field};
use crate::case::Setup;
use crate::collective::Collective;
use crate::context::Context;
use crate::error::Result;
use crate::job::Solved;

/// A mesh with more vertices than are allowed is made again, for this share of them.
const MARGIN: f64 = 0.97;

/// A mesh to solve on, which only the root has, and each rank's slab of its first guesses.
pub struct Stage {
    pub mesh: Mesh,
    pub sizing: Option<Sizing>,
    pub flow: Option<Solution>,
    /// The mesh that the flow is still on, if it is another.
    pub donor: Option<Rc<Donor>>,
    pub adjoints: BTreeMap<Output, Vec<f64>>,
}

impl Stage {
    pub fn cold(mesh: Mesh) -> Self {
        Self {
            mesh,
            sizing: None,
            flow: None,
            donor: None,
            adjoints: BTreeMap::new(),
        }
    }
}

/// Knows a cycle's mesh, and where its error arises.
pub trait Remesher {
    /// What the error's parts add up to, whatever their signs.
    fn gross_error(&self) -> f64;

    /// A mesh of about so many `vertices`, without first guesses.
    fn next(&self, context: &Context, setup: &Setup, vertices: f64) -> Result<Stage>;

    /// Interpolates the `fields`, if it can.
    fn transfer(&self, _fields: &[&[f64]], _to: &Mesh) -> Vec<Vec<f64>> {
        Vec::new()
    }
}

/// What a cycle leaves for the next. Only the root has its remesher, and in 2D the whole fields.
pub struct Guide<'a> {
    remesher: Option<Box<dyn Remesher + 'a>>,
    flow: Solution,
    /// In 3D, where the flow stays in slabs. An adjoint from the nearest vertices would be too rough
    /// to help, so none is carried there.
    donor: Option<Rc<Donor>>,
    adjoints: BTreeMap<Output, Vec<f64>>,
    pub gross_error: f64,
}

/// All methods are collective.
impl<'a> Guide<'a> {
    /// The root has the `region`.
    pub fn new(
        region: Option<&'a Region>,
        stage: &Stage,
        Solved { solver, fields, .. }: &mut Solved,
        adjoints: &mut Adjoints,
        output: Output,
    ) -> Self {
        let (context, mut flow) = (solver.context().clone(), solver.smooth_state());
        let comm = &context.comm;
        let donor = (solver.mesh().dimension() == 3).then(|| Rc::new(Donor::new(solver.mesh())));
        let gather = |slab: Vec<f64>| comm.gather(if donor.is_some() { Vec::new() } else { slab });
        if donor.is_none() {
            flow.values = gather(std::mem::take(&mut flow.values));
        }
        let adjoint = gather(adjoints.of_case(solver, output).values);
        let eddy_viscosity = gather(solver.eddy_viscosities().unwrap_or_default());
        let parts = fields.iter().find(|(name, _)| *name == error_field(output));
        let parts = parts.map(|(_, slab)| comm.gather(slab.clone()));
        let fields = FlowFields {
            state: &flow.values,
            adjoint: &adjoint,
            eddy_viscosity: &eddy_viscosity,
            transport: solver.problem().flow.stream.transport,
        };
        let remesher = region.map(|region| -> Box<dyn Remesher> {
            match region {
                Region::Plane(domain) => {
                    Box::new(Plane::new(&context.threads, domain, &stage.mesh, fields))
                }
                Region::RoundBody(surface) => Box::new(Body::new(surface, stage, parts.as_deref())),
            }
        });
        let gathered = (adjoints.solved.iter())
            .map(|(&one, entry)| (one, gather(entry.adjoint.values.clone())));
        Self {
            gross_error: comm.sum([remesher.as_ref().map_or(0.0, |one| one.gross_error())])[0],
            adjoints: gathered.collect(),
            remesher,
            donor,
            flow,
        }
    }

    /// A mesh of about so many `vertices`, and of no more than the `most`.
    pub fn next(
        &self,
        context: &Context,
        setup: &Setup,
        vertices: f64,
        most: usize,
    ) -> Result<Stage> {
        let comm = context.communicator();
        let remesh = |remesher: &dyn Remesher| {
            let mut wanted = vertices;
            let stage = loop {
                let stage = remesher.next(context, setup, wanted)?;
                if stage.mesh.points.len() <= most || wanted < 0.1 * vertices {
                    break stage;
                }
                wanted *= MARGIN * most as f64 / stage.mesh.points.len() as f64;
            };
            let all = [&self.flow.values]
                .into_iter()
                .chain(self.adjoints.values());
            let all = Vec::from_iter(all.map(Vec::as_slice));
            Ok((remesher.transfer(&all, &stage.mesh), stage))
        };
        let made = comm.agree(self.remesher.as_deref().map(remesh).transpose())?;
        let (fields, stage) = made.unwrap_or_else(|| (Vec::new(), Stage::cold(Mesh::default())));
        if self.donor.is_some() {
            return Ok(Stage {
                flow: Some(self.flow.clone()),
                donor: self.donor.clone(),
                ..stage
            });
        }
        let counts = comm.broadcast(vec![stage.mesh.points.len(), fields.len()]);
        let (slabs, width) = (Slabs::even(comm, counts[0]), setup.unknowns().len());
        let slab = |k: usize| slabs.scatter(fields.get(k).map_or(&[], |field| field), width);
        Ok(Stage {
            flow: Some(Solution {
                values: slab(0),
                past: None,
                ..self.flow
            }),
            adjoints: self
                .adjoints
                .keys()
                .copied()
                .zip((1..counts[1]).map(slab))
                .collect(),
            ..stage
        })
    }
}
