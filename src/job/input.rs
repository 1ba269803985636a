//! From a case to its distributed mesh.

use edgewind_io::Mesh;
use edgewind_solver::{DistributedMesh, Donor, MeshChunk, Problem};
use log::info;

use super::shares::read_in_shares;
use crate::case::{Case, Setup};
use crate::collective::Collective;
use crate::context::Context;
use crate::error::Result;
use crate::output;

/// A case that is known to be good, with its mesh not yet distributed.
pub struct Input {
    pub setup: Setup,
    chunk: MeshChunk,
}

/// Gives every rank the setup of `case`, and the root its whole mesh. Collective.
fn read_on_root(context: &Context, case: &Case) -> Result<(Setup, Mesh)> {
    let comm = context.communicator();
    let (setup, mesh) = comm.on_root(|| case.set_up(context.budget))?.unzip();
    Ok((
        comm.broadcast_value(setup.as_ref()),
        mesh.unwrap_or_default(),
    ))
}

/// All of these are collective.
impl Input {
    pub fn load(context: &Context, case: &Case) -> Result<Self> {
        let Some((setup, chunk)) = read_in_shares(context, case)? else {
            if context.communicator().size() > 1 && case.keys.mesh.path().is_some() {
                info!("the first rank reads the whole mesh");
            }
            return Self::from_root(context, read_on_root(context, case)?);
        };
        info!("each rank has read its own share of the mesh");
        Ok(Self { setup, chunk })
    }

    pub fn from_root(context: &Context, (setup, mesh): (Setup, Mesh)) -> Result<Self> {
        let chunk = MeshChunk::from_root(&context.numerics, mesh)?;
        Ok(Self { setup, chunk })
    }

    /// The mesh as the start of a transfer.
    pub fn into_donor(self, context: &Context) -> Donor {
        let problem = Problem {
            most_levels: 1,
            ..self.setup.problem()
        };
        Donor::new(&DistributedMesh::new(
            &context.numerics,
            self.chunk,
            &problem,
        ))
    }

    pub fn distribute(self, context: &Context) -> (Setup, DistributedMesh) {
        let (Self { setup, chunk }, context) = (self, &context.numerics);
        info!("{}", setup.case.title);
        info!(
            "{}D, {} vertices; ranks {}, threads {}, kernels {}",
            setup.dimension,
            setup.vertices,
            context.comm.size(),
            context.threads.count(),
            context.instructions.name()
        );
        setup.log_assumed_types();
        let mesh = DistributedMesh::new(context, chunk, &setup.problem());
        output::log_hierarchy(&mesh.levels);
        (setup, mesh)
    }
}
