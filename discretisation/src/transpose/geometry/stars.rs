//! From the cotangents of the weights and the tamed offsets to those of the spokes.

use std::collections::BTreeMap;

use edgewind_numerics::number::{Real, add_scaled, padded};
use edgewind_numerics::transpose::{Program, Recorder, Symbol};
use edgewind_physics::Scheme;

use super::Sums;
use crate::star::{Spoke, Star, Stars};
use crate::transpose::kernels::Base;

/// Stars of one pattern share a program.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pattern {
    spokes: usize,
    mirrors: usize,
    faces: usize,
    is_in_simplex: bool,
}

impl Pattern {
    fn of(star: &Star<f64>) -> Self {
        Self {
            spokes: star.spokes.len(),
            mirrors: star.mirrors.len(),
            faces: star.faces.len(),
            is_in_simplex: star.is_in_simplex,
        }
    }

    fn record<const D: usize>(self, scheme: &Scheme, recorder: &mut Recorder) {
        let flat = |vector: [Symbol; 3]| padded(padded::<_, 3, D>(vector));
        let mut star = Star {
            is_in_simplex: self.is_in_simplex,
            ..Star::empty()
        };
        (star.distance, star.most_gain) = (recorder.parameter(), recorder.constant());
        for _ in 0..self.spokes {
            let Spoke { offset, area, rise } = recorder.parameter();
            let spoke = Spoke {
                offset: flat(offset),
                area: flat(area),
                rise,
            };
            star.spokes.push((spoke, recorder.constant()));
        }
        star.mirrors = (0..self.mirrors)
            .map(|_| flat(recorder.constant()))
            .collect();
        star.faces = (0..self.faces)
            .map(|_| flat(recorder.parameter()))
            .collect();
        let mut weights = Vec::new();
        let bend = star.measure::<D>(scheme, &mut weights);
        for ((spoke, _), weight) in star.spokes.iter().zip(&weights) {
            recorder.plain_result(weight);
            let tamed = bend.map(|bend| bend.tamed(spoke.offset, spoke.rise));
            recorder.plain_result(&tamed.unwrap_or([Symbol::zero(); D]));
        }
    }
}

impl<const D: usize> Sums<D> {
    pub(super) fn add_stars<const K: usize>(
        &mut self,
        base: &Base<f64, D, K>,
        scheme: &Scheme,
        stars: &Stars,
    ) {
        let (mut star, mut groups) = (Star::empty(), BTreeMap::<_, Vec<usize>>::new());
        for vertex in self.block.clone() {
            stars.load(vertex, &mut star);
            groups.entry(Pattern::of(&star)).or_default().push(vertex);
        }
        let entries = |vertex: usize| {
            (base.level.graph.entries(vertex)).map(|entry| entry - self.first_entry)
        };
        for (pattern, vertices) in groups {
            Program::by_parameters(&|recorder| pattern.record::<D>(scheme, recorder)).for_each(
                base.context.instructions,
                &mut vertices.into_iter(),
                &mut |vertex, feed| {
                    stars.load(vertex, &mut star);
                    feed.push(&[star.distance, star.most_gain]);
                    for (spoke, role) in &star.spokes {
                        feed.push(spoke);
                        feed.push(role);
                    }
                    (star.mirrors.iter().chain(&star.faces)).for_each(|vector| feed.push(vector));
                    for entry in entries(vertex) {
                        feed.push(&self.weights[entry]);
                        feed.push(self.tamed.get(entry).unwrap_or(&[0.0; D]));
                    }
                },
                &mut |vertex, drain| {
                    self.distance[vertex - self.block.start] = drain.pop();
                    for entry in entries(vertex) {
                        let (term, sum): (Spoke<f64>, _) = (drain.pop(), &mut self.spokes[entry]);
                        add_scaled(&mut sum.offset, 1.0, term.offset);
                        add_scaled(&mut sum.area, 1.0, term.area);
                        sum.rise += term.rise;
                    }
                    let faces = base.boundaries.face_numbers(vertex);
                    self.faces.extend(faces.map(|face| (face, drain.pop())));
                },
            );
        }
    }
}
