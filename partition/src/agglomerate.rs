//! Agglomeration by repeated pairing.
//!
//! A pair spreads to the edges that lie parallel beside it, like the rungs of a ladder, and the
//! next pairs start where it points. Layers of cells thus stay layers, and the coarse graph keeps
//! its lines. The first pass pairs along the lines. Later ones prefer partners that lie side by
//! side, and so pair across them.

use std::collections::VecDeque;

use crate::links::{Link, Links, cosine, strength};

const UNSEEN: u32 = u32::MAX;
/// The least cosines between a pair and the rung beside it, and the edge that continues it.
const PARALLEL: f32 = 0.5;
const STRAIGHT: f32 = 0.6;

/// Puts the vertices in groups of one or two, and returns each one's group and their number.
/// `pinned` vertices [follow](follow_layers) the others. No link pairs that is less than the `weakest`
/// share of the strongest across the line.
pub(crate) fn pair(links: &Links, pinned: &[bool], weakest: f32) -> (Vec<u32>, usize) {
    let floor = |v| {
        if weakest > 0.0 {
            weakest * links.strongest_across(v)
        } else {
            0.0
        }
    };
    let mut pairing = Pairing {
        floors: (0..links.len()).map(floor).collect(),
        links,
        pinned,
        group: vec![UNSEEN; links.len()],
        groups: 0,
        rungs: VecDeque::new(),
        ahead: VecDeque::new(),
    };
    // Starting next to the walls leaves no gap there.
    let is_by_wall = |&v: &usize| !pinned[v] && links.of(v).any(|(n, _)| pinned[n]);
    let mut by_wall: Vec<usize> = (0..links.len()).filter(is_by_wall).collect();
    // One that the last pass left single would pair along its line again, and its block would follow.
    let is_single = |v: usize| links.contacts(v).all(|contacts| contacts == 1);
    by_wall.sort_by_cached_key(|&v| (is_single(v), links.roundness(v).to_bits()));
    for seed in by_wall.into_iter().chain(0..links.len()) {
        pairing.start(seed, None);
        while let Some((vertex, heading)) = pairing.ahead.pop_front() {
            pairing.start(vertex as usize, Some(heading));
        }
    }
    follow_layers(links, pinned, pairing.group, pairing.groups)
}

/// Adds the groups of the `pinned` vertices to those of the others. Neighbours on a wall merge when
/// the vertices over them have. A wall's agglomerate that was out of step with the one over it would
/// be linked to that slantwise, and get a wrong shear.
fn follow_layers(
    links: &Links,
    pinned: &[bool],
    mut group: Vec<u32>,
    mut groups: u32,
) -> (Vec<u32>, usize) {
    let over = |vertex: usize| strongest(links.of(vertex).filter(|&(n, _)| !pinned[n]));
    let leader = |vertex: usize| {
        // A vertex in a corner touches only walls.
        let beside = || links.of(vertex).find_map(|(n, _)| over(n));
        over(vertex).or_else(beside).map(|n| group[n])
    };
    let leaders = (0..links.len()).map(|v| pinned[v].then(|| leader(v)).flatten());
    let leaders: Vec<Option<u32>> = leaders.collect();
    let mut pending = Vec::new();
    for first in 0..links.len() {
        if group[first] != UNSEEN {
            continue;
        }
        pending.push(first);
        while let Some(vertex) = pending.pop() {
            group[vertex] = groups;
            let follows = |&n: &usize| group[n] == UNSEEN && leaders[n] == leaders[first];
            pending.extend(links.of(vertex).map(|(n, _)| n).filter(follows));
        }
        groups += 1;
    }
    (group, groups as usize)
}

/// Adds each vertex with at most `few` members to its strongest larger neighbour, so that what
/// found no partner in any pass does not linger on every level.
pub(crate) fn absorb(
    links: &Links,
    pinned: &[bool],
    members: &[u32],
    few: u32,
) -> (Vec<u32>, usize) {
    let host = |vertex: usize| {
        let is_larger = |&(n, _): &(usize, Link)| members[n] > few && !pinned[n];
        let host = strongest(links.of(vertex).filter(is_larger));
        let is_guest = members[vertex] <= few && !pinned[vertex];
        host.filter(|_| is_guest).unwrap_or(vertex)
    };
    let hosts: Vec<usize> = (0..links.len()).map(host).collect();
    let (mut number, mut groups) = (vec![UNSEEN; links.len()], 0);
    for vertex in (0..links.len()).filter(|&v| hosts[v] == v && !pinned[v]) {
        number[vertex] = groups;
        groups += 1;
    }
    let group = hosts.into_iter().map(|host| number[host]).collect();
    follow_layers(links, pinned, group, groups)
}

struct Pairing<'a> {
    links: &'a Links,
    pinned: &'a [bool],
    /// The least strength of the link that pairs each vertex.
    floors: Vec<f32>,
    group: Vec<u32>,
    groups: u32,
    /// Edges beside the latest pairs.
    rungs: VecDeque<([u32; 2], Link)>,
    /// Vertices that a pair points at, and the direction.
    ahead: VecDeque<(u32, Link)>,
}

impl Pairing<'_> {
    fn is_free(&self, vertex: usize) -> bool {
        self.group[vertex] == UNSEEN && !self.pinned[vertex]
    }

    fn can_pair(&self, a: usize, b: usize) -> bool {
        self.is_free(a) && self.is_free(b)
    }

    fn start(&mut self, vertex: usize, heading: Option<Link>) {
        if !self.is_free(vertex) {
            return;
        }
        let free = self.links.of(vertex).zip(self.links.contacts(vertex));
        let free = free.filter(|&((n, link), _)| {
            self.can_pair(vertex, n) && strength(link) >= self.floors[vertex]
        });
        let partner = match heading {
            Some(heading) => straightest(free.map(|(edge, _)| edge), heading, STRAIGHT),
            None => (free
                .max_by_key(|&((_, link), contacts)| (contacts, strength(link).to_bits())))
            .map(|(edge, _)| edge),
        };
        let Some((partner, link)) = partner else {
            self.group[vertex] = self.groups;
            self.groups += 1;
            return;
        };
        self.join(vertex, partner, link);
        while let Some(([a, b], link)) = self.rungs.pop_front() {
            if self.can_pair(a as usize, b as usize) && strength(link) >= self.floors[a as usize] {
                self.join(a as usize, b as usize, link);
            }
        }
    }

    fn join(&mut self, a: usize, b: usize, link: Link) {
        (self.group[a], self.group[b]) = (self.groups, self.groups);
        self.groups += 1;
        let links = self.links;
        for (end, heading) in [(a, link.map(|x| -x)), (b, link)] {
            let onward = straightest(links.of(end), heading, STRAIGHT);
            if let Some((next, heading)) = onward.filter(|&(next, _)| self.is_free(next)) {
                self.ahead.push_back((next as u32, heading));
            }
        }

        let strongest = links.strongest(a);
        for (beside, rail) in links.of(a) {
            if !self.is_free(beside) {
                continue;
            }
            let closes = |&(n, _): &(usize, Link)| {
                self.can_pair(beside, n) && links.graph.entry(b, n).is_some()
            };
            if let Some((other, link)) =
                straightest(links.of(beside).filter(closes), link, PARALLEL)
            {
                // A whole line takes one partner before its neighbours choose theirs.
                let rung = ([beside as u32, other as u32], link);
                match strength(rail) > 0.5 * strongest {
                    true => self.rungs.push_front(rung),
                    false => self.rungs.push_back(rung),
                }
            }
        }
    }
}

fn strongest(edges: impl Iterator<Item = (usize, Link)>) -> Option<usize> {
    let edge = edges.max_by_key(|&(_, link)| strength(link).to_bits());
    edge.map(|(neighbour, _)| neighbour)
}

fn straightest(
    edges: impl Iterator<Item = (usize, Link)>,
    heading: Link,
    least: f32,
) -> Option<(usize, Link)> {
    let rated = edges
        .map(|edge| (cosine(edge.1, heading), edge))
        .filter(|&(cosine, _)| cosine > least);
    rated
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, edge)| edge)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Graph;

    /// Thin cells between two walls, and which vertices are on those.
    fn channel(columns: u32, rows: u32) -> (Links, Vec<bool>) {
        let all = 0..columns * rows;
        let point = |v: u32| [f64::from(v % columns), 1e-3 * f64::from(v / columns), 0.0];
        let points: Vec<_> = all.clone().map(point).collect();
        let along = all.clone().filter(|v| v % columns > 0).map(|v| [v - 1, v]);
        let across = (columns..all.end).map(|v| [v - columns, v]);
        let graph = Graph::from_edges(points.len(), along.chain(across));
        let links = Links::new(graph, &points, [1.0, 0.0, 0.0]);
        let pinned: Vec<_> = all
            .map(|v| (v / columns).is_multiple_of(rows - 1))
            .collect();
        (links, pinned)
    }

    /// An odd number of columns leaves one single, and so must the wall under it.
    #[test]
    fn a_walls_agglomerates_are_as_wide_as_those_over_them() {
        for (columns, rows) in [(7, 5), (8, 5), (9, 6)] {
            let (mut links, mut pinned) = channel(columns, rows);
            let mut parent: Vec<u32> = (0..columns * rows).collect();
            let mut members = vec![1; parent.len()];
            for pass in 0..3 {
                let (merge, groups) = match pass {
                    2 => absorb(&links, &pinned, &members, 1),
                    _ => pair(&links, &pinned, 0.0),
                };
                let was_pinned = std::mem::replace(&mut pinned, vec![false; groups]);
                (merge.iter().zip(was_pinned)).for_each(|(&g, is)| pinned[g as usize] = is);
                parent.iter_mut().for_each(|p| *p = merge[*p as usize]);
                members = vec![0; groups];
                parent.iter().for_each(|&p| members[p as usize] += 1);
                links = links.contract(&merge, groups);
            }
            let joins = |row: u32| {
                let row = &parent[(row * columns) as usize..][..columns as usize];
                Vec::from_iter(row.windows(2).map(|two| two[0] == two[1]))
            };
            assert!(joins(0).contains(&true));
            assert_eq!((joins(0), joins(rows - 1)), (joins(1), joins(rows - 2)));
        }
    }

    /// Between two walls, an odd number of rows leaves one single, at whichever wall is reached last.
    #[test]
    fn the_second_pass_pairs_across_the_lines_though_a_row_is_left_single() {
        const COLUMNS: u32 = 8;
        const ROWS: u32 = 11;
        let (links, pinned) = channel(COLUMNS, ROWS);
        let (first, groups) = pair(&links, &pinned, 0.0);
        let mut pinned_groups = vec![false; groups];
        (first.iter().zip(pinned)).for_each(|(&g, is)| pinned_groups[g as usize] = is);
        let (second, _) = pair(&links.contract(&first, groups), &pinned_groups, 0.0);
        let agglomerate = |v: u32| second[first[v as usize] as usize];
        let middle = ROWS / 2 * COLUMNS + COLUMNS / 2;
        let members = (0..COLUMNS * ROWS).filter(|&v| agglomerate(v) == agglomerate(middle));
        let mut columns: Vec<_> = members.map(|v| v % COLUMNS).collect();
        assert_eq!(columns.len(), 4);
        columns.sort_unstable();
        columns.dedup();
        assert_eq!(columns.len(), 2);
    }
}
