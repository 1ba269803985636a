//! Carries a solution from one mesh to another of the same domain, as a first guess.

use edgewind_numerics::number::norm;
use edgewind_partition::{Bisection, Slabs};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;

use super::DistributedMesh;

/// An edge leads up or down a boundary layer if the wall distance changes by this share of its length.
const STEEP: f64 = 0.5;
const NO_VERTEX: u32 = u32::MAX;

/// What a transfer needs of the mesh that it starts from. Each rank has a slab.
pub struct Donor {
    slabs: Slabs,
    points: Vec<[f64; 3]>,
    /// To the nearest wall.
    distances: Vec<f64>,
    /// The neighbours that lie most steeply below and above, or else the vertex itself.
    steps: Vec<[u32; 2]>,
}

/// All methods are collective.
impl Donor {
    pub fn new(mesh: &DistributedMesh) -> Self {
        let (level, dual) = (&mesh.levels[0], &mesh.dual);
        let mut numbers = mesh.piece.numbers.clone();
        numbers.resize(level.with_ghosts(), 0);
        level.halo.exchange(&mut numbers);
        let step = |from: usize, sign: f64| {
            let slope = |to: usize| {
                sign * (dual.distance[to] - dual.distance[from]) / norm(dual.offset(from, to))
            };
            let slopes =
                (level.graph.neighbours(from).iter()).map(|&to| (slope(to as usize), to as usize));
            let steepest = slopes
                .filter(|one| one.0 > STEEP)
                .max_by(|a, b| a.0.total_cmp(&b.0));
            numbers[steepest.map_or(from, |(_, to)| to)]
        };
        let steps = Vec::from_iter((0..level.owned()).map(|v| [step(v, -1.0), step(v, 1.0)]));
        Self {
            slabs: mesh.slabs(),
            points: mesh.coordinates(),
            distances: mesh.to_slab(&dual.distance[..level.owned()], 1),
            steps: mesh.to_slab(&steps, 1),
        }
    }

    /// A slab of the mesh `to`, from a slab of `values`, of which each vertex has `width`.
    pub fn transfer(&self, values: &[f64], width: usize, to: &DistributedMesh) -> Vec<f64> {
        let (sources, is_nested) = self.nearest(&to.coordinates(), &to.slabs());
        let mut sources = to.to_owned(&sources, 1);
        if !is_nested {
            self.walk_to_distances(&mut sources, &to.dual.distance);
        }
        let known = Vec::from_iter(sources.iter().copied().filter(|&v| v != NO_VERTEX));
        let (found, mut result) = (
            self.slabs.fetch(values, width, &known),
            vec![0.0; width * sources.len()],
        );
        let rows =
            (result.chunks_mut(width).zip(&sources)).filter(|(_, source)| **source != NO_VERTEX);
        rows.zip(found.chunks(width))
            .for_each(|((row, _), found)| row.copy_from_slice(found));
        fill(
            to,
            &mut result,
            width,
            sources.iter().map(|&v| u8::from(v != NO_VERTEX)).collect(),
        );
        to.to_slab(&result, width)
    }

    /// The nearest vertex to each of the `wanted` points, within one rank's box of space. If they
    /// include all the donor's points, the meshes are nested, and the others get no vertex.
    fn nearest(&self, wanted: &[[f64; 3]], slabs: &Slabs) -> (Vec<u32>, bool) {
        let comm = slabs.comm();
        let boxes = Bisection::new(&self.slabs, &self.points, comm.size());
        let in_box = |points: &[[f64; 3]], slabs: &Slabs| {
            let homes = || points.iter().map(|point| boxes.box_of(point));
            let numbers = comm.all_to_all_items(homes().zip(slabs.own().map(|v| v as u32)));
            (
                comm.all_to_all_items(homes().zip(points.iter().copied())),
                numbers,
            )
        };
        let ((points, numbers), (wanted, askers)) =
            (in_box(&self.points, &self.slabs), in_box(wanted, slabs));
        // Adding zero makes the two zeros one.
        let key = |point: &[f64; 3]| point.map(|x| (x + 0.0).to_bits());
        let known: FxHashMap<_, u32> = points
            .iter()
            .map(key)
            .zip(numbers.iter().copied())
            .collect();
        let same = |point| known.get(&key(point)).copied().unwrap_or(NO_VERTEX);
        let mut sources = Vec::from_iter(wanted.iter().map(same));
        let is_nested =
            !comm.any(sources.iter().filter(|&&v| v != NO_VERTEX).count() != points.len());
        if !is_nested {
            let sites = points
                .into_iter()
                .zip(numbers)
                .map(|(point, v)| GeomWithData::new(point, v));
            let tree = RTree::bulk_load(sites.collect());
            let nearest = |point| tree.nearest_neighbor(point).map_or(0, |site| site.data);
            sources = wanted.into_iter().map(nearest).collect();
        }
        (slabs.collect(&sources, 1, &askers), is_nested)
    }

    /// Moves each source up or down its boundary layer to the `wanted` wall distance: the two meshes
    /// cut a curved wall's corners by more than the layer's first cells.
    fn walk_to_distances(&self, sources: &mut [u32], wanted: &[f64]) {
        let distances = self.slabs.fetch(&self.distances, 1, sources);
        let miss = |(k, distance): (usize, f64)| (k, distance - wanted[k]);
        let mut walkers = Vec::from_iter(distances.into_iter().enumerate().map(miss));
        while self.slabs.comm().any(!walkers.is_empty()) {
            let places = Vec::from_iter(walkers.iter().map(|&(k, _)| sources[k]));
            let steps = self
                .slabs
                .fetch(&self.steps, 1, &places)
                .into_iter()
                .zip(&walkers);
            let next =
                Vec::from_iter(steps.map(|(step, &(_, miss))| step[usize::from(miss < 0.0)]));
            let trials = self
                .slabs
                .fetch(&self.distances, 1, &next)
                .into_iter()
                .zip(next);
            let better = |((k, old), (distance, vertex)): ((usize, f64), (f64, u32))| {
                let new = Some(miss((k, distance))).filter(|new| new.1.abs() < old.abs());
                new.inspect(|_| sources[k] = vertex)
            };
            walkers = walkers.into_iter().zip(trials).filter_map(better).collect();
        }
    }
}

/// Gives each unknown vertex the mean of its known neighbours, weighted by nearness. On nested
/// meshes that fills the middles of the old edges, then of the faces, and then of the cells.
fn fill(mesh: &DistributedMesh, values: &mut Vec<f64>, width: usize, mut is_known: Vec<u8>) {
    let level = &mesh.levels[0];
    is_known.resize(level.with_ghosts(), 0);
    values.resize(width * level.with_ghosts(), 0.0);
    loop {
        level.halo.exchange(&mut is_known);
        for k in 0..width {
            let mut column = Vec::from_iter(values.iter().copied().skip(k).step_by(width));
            level.halo.exchange(&mut column);
            (level.owned()..column.len())
                .for_each(|ghost| values[ghost * width + k] = column[ghost]);
        }
        let mut filled = Vec::new();
        for vertex in (0..level.owned()).filter(|&vertex| is_known[vertex] == 0) {
            let (neighbours, mut total) = (level.graph.neighbours(vertex).iter(), 0.0);
            for other in neighbours
                .map(|&n| n as usize)
                .filter(|&n| is_known[n] == 1)
            {
                let weight = norm(mesh.dual.offset(vertex, other)).recip();
                total += weight;
                for k in 0..width {
                    values[vertex * width + k] +=
                        weight / total * (values[other * width + k] - values[vertex * width + k]);
                }
            }
            filled.extend((total > 0.0).then_some(vertex));
        }
        if !level.comm().any(!filled.is_empty()) {
            return values.truncate(width * level.owned());
        }
        filled.into_iter().for_each(|vertex| is_known[vertex] = 1);
    }
}
