//! A case's mesh, made ready once for any number of solves.

use edgewind_io::{Mesh, Outline};
use edgewind_partition::World;
use log::info;

use crate::case::{Loaded, Setup};
use crate::failure::{Result, on_root, share};
use crate::geometry::{Domain, Share};
use crate::output;
use crate::runtime::Runtime;

/// A case that is known to be good, with its mesh not yet distributed.
pub struct Input {
    pub setup: Setup,
    share: Share,
}

impl Input {
    /// Only the root has the case. Collective.
    pub fn load(loaded: Option<&Loaded>, runtime: &Runtime) -> Result<Self> {
        if let Some(input) = Self::read_in_shares(loaded, runtime)? {
            return Ok(input);
        }
        let whole = on_root(|| loaded.expect("this is the root").set_up(runtime.room))?;
        Self::of_root(whole, runtime)
    }

    /// Only the root has the `whole`. Collective.
    pub fn of_root(whole: Option<(Setup, Mesh)>, runtime: &Runtime) -> Result<Self> {
        let (setup, mesh) = whole.unzip();
        let setup: Setup = share(setup.as_ref());
        let share = Share::of_root(mesh, setup.vertices, runtime.threads)?;
        Ok(Self { setup, share })
    }

    /// Nothing unless the mesh file has an index that serves.
    fn read_in_shares(loaded: Option<&Loaded>, runtime: &Runtime) -> Result<Option<Self>> {
        let outlined = loaded
            .filter(|_| World::get().size() > 1)
            .and_then(|loaded| {
                let path = std::path::absolute(loaded.case.mesh.path()?).ok()?;
                let outline = Outline::read(&path)?;
                Some(((loaded.set_up_outline(&outline)?, path), outline))
            });
        let (known, outline) = outlined.unzip();
        let Some((setup, path)) = share(Some(&known)) else {
            return Ok(None);
        };
        let cells = outline.as_ref().map(|outline| outline.cells);
        on_root(|| runtime.room.check(setup.dimension, setup.vertices, cells))?;
        let share = Share::read(&path, outline, setup.vertices, runtime.threads)?;
        match share {
            Some(_) => info!("each rank has read its own share of the mesh"),
            None => info!("the first rank reads the whole mesh"),
        }
        Ok(share.map(|share| Self { setup, share }))
    }

    /// Collective.
    pub fn distribute(self, runtime: &Runtime) -> (Setup, Site) {
        let Self { setup, share } = self;
        info!("{}", setup.case.title);
        info!(
            "{}D, {} vertices; ranks {}, threads {}, kernels {}",
            setup.dimension,
            setup.vertices,
            World::get().size(),
            runtime.threads,
            runtime.instructions.name()
        );
        let site = match setup.dimension {
            2 => Site::Plane(Domain::new(share, &setup.plan())),
            _ => Site::Space(Domain::new(share, &setup.plan())),
        };
        output::log_hierarchy(match &site {
            Site::Plane(domain) => &domain.levels,
            Site::Space(domain) => &domain.levels,
        });
        (setup, site)
    }
}

pub enum Site {
    Plane(Domain<2>),
    Space(Domain<3>),
}

/// Work on a site that is compiled for each dimension and number of equations.
pub trait Visitor {
    type Output;
    fn visit<const D: usize, const F: usize, const K: usize>(
        self,
        domain: &mut Domain<D>,
    ) -> Self::Output;
}

impl Site {
    pub fn accept<V: Visitor>(&mut self, setup: &Setup, visitor: V) -> V::Output {
        match (self, setup.turbulence_equations()) {
            (Self::Plane(domain), 0) => visitor.visit::<2, 4, 0>(domain),
            (Self::Plane(domain), 1) => visitor.visit::<2, 4, 1>(domain),
            (Self::Plane(domain), _) => visitor.visit::<2, 4, 2>(domain),
            (Self::Space(domain), 0) => visitor.visit::<3, 5, 0>(domain),
            (Self::Space(domain), 1) => visitor.visit::<3, 5, 1>(domain),
            (Self::Space(domain), _) => visitor.visit::<3, 5, 2>(domain),
        }
    }
}
