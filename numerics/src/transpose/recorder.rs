//! Records a kernel's derivative, and transposes it.

use bytemuck::Pod;

use super::Program;
use super::symbol::{self, Node, Symbol};
use crate::number::{Dual, Real, parts, parts_mut};

/// The number type to run a kernel on. Its geometry is of [`Symbol`]s.
pub type Traced = Dual<Symbol>;

/// Declares a kernel's arguments and results. Each call opens the program's next input port.
#[derive(Default)]
pub struct Recorder {
    inputs: usize,
    ports: Vec<Vec<Symbol>>,
    /// Of each variable.
    tangents: Vec<Vec<Symbol>>,
    parameters: Vec<Vec<Symbol>>,
    /// Each result, with its cotangent.
    seeds: Vec<(Traced, Symbol)>,
}

impl Recorder {
    fn fresh(&mut self, count: usize) -> Vec<Symbol> {
        self.inputs += count;
        let numbers = self.inputs - count..self.inputs;
        numbers.map(|k| Symbol::new(Node::Input(k))).collect()
    }

    fn record<Plain: Pod>(&mut self) -> (Plain, Vec<Symbol>) {
        let mut record = Plain::zeroed();
        let symbols = self.fresh(parts::<Symbol, _>(&record).len());
        parts_mut(&mut record).copy_from_slice(&symbols);
        (record, symbols)
    }

    /// An argument without a derivative: a record of symbols.
    pub fn constant<Plain: Pod>(&mut self) -> Plain {
        let (record, symbols) = self.record();
        self.ports.push(symbols);
        record
    }

    /// The same, but [`Program::by_parameters`] gives its cotangent, by the next output port.
    pub fn parameter<Plain: Pod>(&mut self) -> Plain {
        let record = self.constant();
        self.parameters.push(parts(&record).to_vec());
        record
    }

    /// An argument with a derivative. Its cotangent leaves by the next output port.
    pub fn variable<Plain: Pod, Joined: Pod>(&mut self) -> Joined {
        let (values, (tangents, symbols)) = (self.constant::<Plain>(), self.record());
        self.tangents.push(symbols);
        Traced::zip(&values, &tangents)
    }

    /// A record of results. Its port takes their cotangents.
    pub fn result(&mut self, joined: &impl Pod) {
        self.results(parts(joined));
    }

    fn results(&mut self, results: &[Traced]) {
        let cotangents = self.fresh(results.len());
        let seeds = results.iter().zip(&cotangents);
        (self.seeds).extend(seeds.map(|(result, &cotangent)| (*result, cotangent)));
        self.ports.push(cotangents);
    }

    /// The same for a record of symbols, which only parameters can change.
    pub fn plain_result(&mut self, record: &impl Pod) {
        let tangent = Symbol::zero();
        let results = parts(record).iter().map(|&value| Traced { value, tangent });
        self.results(&results.collect::<Vec<_>>());
    }

    /// The cotangents of the `sources`, if the results are that `part` of the seeds.
    fn transpose(&self, sources: &[Vec<Symbol>], part: fn(Traced) -> Symbol) -> Vec<Vec<Symbol>> {
        let nodes = symbol::nodes();
        let mut is_active = vec![false; nodes.len()];
        (sources.iter().flatten()).for_each(|source| is_active[source.index()] = true);
        for (k, node) in nodes.iter().enumerate() {
            is_active[k] |= node.operands().iter().any(|from| is_active[from.index()]);
        }
        let zero = Symbol::zero();
        let mut cotangents = vec![zero; nodes.len()];
        for &(result, cotangent) in &self.seeds {
            cotangents[part(result).index()] += cotangent;
        }
        for k in (0..nodes.len()).rev().filter(|&k| is_active[k]) {
            let (own, value) = (cotangents[k], Symbol::at(k));
            // A branch that is not taken may divide by zero, and a root has no slope there.
            let over = |divisor: Symbol| zero.if_below(divisor.abs(), own / divisor, zero);
            let terms = match nodes[k] {
                Node::Add([a, b]) => [(a, own), (b, own)],
                Node::Sub([a, b]) => [(a, own), (b, -own)],
                Node::Neg(a) => [(a, -own), (zero, zero)],
                Node::Mul([a, b]) if !is_active[b.index()] => [(a, own * b), (zero, zero)],
                Node::Mul([a, b]) if !is_active[a.index()] => [(b, own * a), (zero, zero)],
                Node::Mul([a, b]) => [(a, own * b), (b, own * a)],
                Node::Div([a, b]) => [
                    (a, over(b)),
                    (b, -zero.if_below(own.abs(), over(b) * value, zero)),
                ],
                Node::Sqrt(a) => [(a, over(value + value)), (zero, zero)],
                Node::Select([x, bound, a, b]) => [
                    (a, x.if_below(bound, own, zero)),
                    (b, x.if_below(bound, zero, own)),
                ],
                Node::Input(_) | Node::Constant(_) => continue,
            };
            for (operand, term) in terms {
                cotangents[operand.index()] += term;
            }
        }
        let of_source =
            |source: &Vec<Symbol>| source.iter().map(|x| cotangents[x.index()]).collect();
        sources.iter().map(of_source).collect()
    }

    fn of(kernel: impl FnOnce(&mut Self)) -> Self {
        let mut recorder = Self::default();
        symbol::begin();
        kernel(&mut recorder);
        recorder
    }
}

impl Program {
    /// The transposed derivative of what `kernel` computes, by the recorder's variables.
    pub fn transposing(kernel: &dyn Fn(&mut Recorder)) -> Self {
        let recorder = Recorder::of(kernel);
        let outputs = recorder.transpose(&recorder.tangents, |result| result.tangent);
        Self::compile(&symbol::end(), &recorder.ports, &outputs)
    }

    /// The kernel itself, whose operations can then be counted.
    pub fn evaluating(kernel: &dyn Fn(&mut Recorder)) -> Self {
        Self::forward(kernel, |result| result.value)
    }

    /// Its derivative, likewise. It has no ports for the tangents, so it cannot be run.
    pub fn differentiating(kernel: &dyn Fn(&mut Recorder)) -> Self {
        Self::forward(kernel, |result| result.tangent)
    }

    fn forward(kernel: &dyn Fn(&mut Recorder), part: fn(Traced) -> Symbol) -> Self {
        let recorder = Recorder::of(kernel);
        let results = recorder.seeds.iter().map(|&(result, _)| part(result));
        Self::compile(&symbol::end(), &recorder.ports, &[results.collect()])
    }

    /// The transposed derivative by its parameters.
    pub fn by_parameters(kernel: &dyn Fn(&mut Recorder)) -> Self {
        let recorder = Recorder::of(kernel);
        let outputs = recorder.transpose(&recorder.parameters, |result| result.value);
        Self::compile(&symbol::end(), &recorder.ports, &outputs)
    }
}
