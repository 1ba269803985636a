//! A graph that knows the strength and direction of its edges.

use crate::Graph;

/// An edge's unit vector over its length. Sums of these keep the aspect ratio of merged vertices.
pub(crate) type Link = [f32; 3];

pub(crate) fn link(points: &[[f64; 3]], [a, b]: [u32; 2]) -> Link {
    let along = [0, 1, 2].map(|k| points[b as usize][k] - points[a as usize][k]);
    let square: f64 = along.iter().map(|x| x * x).sum();
    along.map(|x| (x / square) as f32)
}

pub(crate) fn dot(a: Link, b: Link) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn strength(link: Link) -> f32 {
    dot(link, link).sqrt()
}

pub(crate) fn cosine(a: Link, b: Link) -> f32 {
    dot(a, b) / (strength(a) * strength(b))
}

/// All that lines and agglomerates are found from.
pub struct Links {
    pub(crate) graph: Graph,
    links: Vec<Link>,
    /// How many edges each one stands for. Empty where that is one throughout.
    contacts: Vec<u16>,
    /// How far downstream each vertex lies.
    pub(crate) station: Vec<f32>,
}

impl Links {
    /// `graph` has no ghosts, and `stream` is the direction of the flow.
    pub fn new(graph: Graph, points: &[[f64; 3]], stream: [f64; 3]) -> Self {
        let station = |point: &[f64; 3]| (0..3).map(|k| point[k] * stream[k]).sum::<f64>() as f32;
        let mut links = Vec::with_capacity(graph.entry_count());
        graph.arcs().for_each(|arc| links.push(link(points, arc)));
        Self {
            links,
            contacts: Vec::new(),
            station: points[..graph.rows()].iter().map(station).collect(),
            graph,
        }
    }

    /// From distinct arcs in any order, and each vertex's station.
    pub(crate) fn listed(arcs: &[([u32; 2], Link)], station: Vec<f32>) -> Self {
        let mut arcs = arcs.to_vec();
        arcs.sort_unstable_by_key(|&(arc, _)| arc);
        Self {
            graph: Graph::from_arcs(station.len(), arcs.iter().map(|&(arc, _)| arc)),
            links: arcs.into_iter().map(|(_, link)| link).collect(),
            contacts: Vec::new(),
            station,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.graph.rows()
    }

    pub(crate) fn of(&self, vertex: usize) -> impl Iterator<Item = (usize, Link)> {
        let links = &self.links[self.graph.entries(vertex)];
        let neighbours = self.graph.neighbours(vertex).iter();
        neighbours.zip(links).map(|(&n, &link)| (n as usize, link))
    }

    /// In the order of [`Self::of`].
    pub(crate) fn contacts(&self, vertex: usize) -> impl Iterator<Item = u16> {
        self.graph
            .entries(vertex)
            .map(|entry| self.contacts.get(entry).copied().unwrap_or(1))
    }

    pub(crate) fn forget_contacts(&mut self) {
        self.contacts = Vec::new();
    }

    pub(crate) fn strongest(&self, vertex: usize) -> f32 {
        self.of(vertex)
            .map(|(_, link)| dot(link, link))
            .fold(f32::MIN_POSITIVE, f32::max)
            .sqrt()
    }

    /// The strength of the strongest link that lies across the strongest of all.
    pub(crate) fn strongest_across(&self, vertex: usize) -> f32 {
        let links = || self.of(vertex).map(|(_, link)| link);
        let first = links()
            .max_by_key(|&link| dot(link, link).to_bits())
            .unwrap_or_default();
        let across = links().filter(|&link| cosine(link, first).abs() < 0.5);
        across.map(strength).fold(0.0, f32::max)
    }

    /// The weakest link over the strongest: small where cells are stretched.
    pub(crate) fn roundness(&self, vertex: usize) -> f32 {
        self.of(vertex)
            .map(|(_, link)| dot(link, link))
            .fold(f32::MAX, f32::min)
            .sqrt()
            / self.strongest(vertex)
    }

    pub(crate) fn contract(&self, parent: &[u32], groups: usize) -> Self {
        let graph = self.graph.contract(parent, groups);
        let mut links = vec![[0.0; 3]; graph.entry_count()];
        let mut contacts = vec![0_u16; graph.entry_count()];
        let mut station = vec![0.0; groups];
        let mut members = vec![0.0; groups];
        for vertex in 0..self.len() {
            let group = parent[vertex] as usize;
            members[group] += 1.0;
            station[group] += (self.station[vertex] - station[group]) / members[group];
            for ((neighbour, link), count) in self.of(vertex).zip(self.contacts(vertex)) {
                if let Some(entry) = graph.entry(group, parent[neighbour] as usize) {
                    (0..3).for_each(|k| links[entry][k] += link[k]);
                    contacts[entry] = contacts[entry].saturating_add(count);
                }
            }
        }
        Self {
            graph,
            links,
            contacts,
            station,
        }
    }
}
