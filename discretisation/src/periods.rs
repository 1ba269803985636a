//! The translations under which a periodic mesh repeats.

use edgewind_numerics::number::{add_outer, add_scaled, dot, solve_definite};

/// A translation adds a direction if this share of its square is left across the others.
const INDEPENDENT: f64 = 1e-6;

/// Each translation with its reciprocal vector, which counts how many of it an offset holds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Periods(Vec<[[f64; 3]; 2]>);

impl Periods {
    /// Leaves out the `translations` that lie in the span of earlier ones.
    pub fn new(translations: impl Iterator<Item = [f64; 3]>) -> Self {
        // The matrix is the sum of the translations' outer products, and the identity across them.
        let (mut kept, mut axes) = (Vec::new(), Vec::<[f64; 3]>::new());
        let mut matrix = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        for translation in translations {
            let mut new = translation;
            (axes.iter()).for_each(|&axis| add_scaled(&mut new, -dot(translation, axis), axis));
            if dot(new, new) > INDEPENDENT * dot(translation, translation) {
                let axis = new.map(|x| x / dot(new, new).sqrt());
                add_outer(&mut matrix, axis.map(|x| -x), axis);
                add_outer(&mut matrix, translation, translation);
                axes.push(axis);
                kept.push(translation);
            }
        }
        Self(
            kept.into_iter()
                .map(|one| [one, solve_definite(matrix, one)])
                .collect(),
        )
    }

    pub fn translations(&self) -> impl Iterator<Item = [f64; 3]> {
        self.0.iter().map(|&[translation, _]| translation)
    }

    /// The most of any period that an `offset` spans.
    pub fn share(&self, offset: [f64; 3]) -> f64 {
        let shares = self
            .0
            .iter()
            .map(|&[_, reciprocal]| dot(offset, reciprocal).abs());
        shares.fold(0.0, f64::max)
    }

    /// The `offset` to the nearest image of its end.
    #[inline]
    pub fn shortest(&self, mut offset: [f64; 3]) -> [f64; 3] {
        for &[translation, reciprocal] in &self.0 {
            let periods = dot(offset, reciprocal).round();
            add_scaled(&mut offset, -periods, translation);
        }
        offset
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn oblique_periods_are_taken_out_and_a_repeated_one_is_ignored() {
        let periods =
            Periods::new([[2.0, 0.0, 0.0], [-2.0, 0.0, 0.0], [1.0, 3.0, 0.0]].into_iter());
        assert_eq!(periods.translations().count(), 2);
        assert_eq!(periods.shortest([3.25, 2.5, 7.0]), [0.25, -0.5, 7.0]);
    }
}
