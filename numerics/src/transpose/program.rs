//! Turns a recording into instructions on a few reused slots, which stay in the cache.

use super::Symbol;
use super::symbol::Node;

/// On the accumulator `a`, which takes the result, and on the operands `b`, `c` and `d`.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    Add,
    Mul,
    Neg,
    Sqrt,
    Select,
    /// `a - b` and `b - a`.
    Sub,
    SubFrom,
    /// `a / b` and `b / a`.
    Div,
    DivInto,
    /// `a * b + c` and `c * b + a`.
    MulAdd,
    AddProduct,
    /// `a * b - c` and `c * b - a`.
    MulSub,
    SubFromProduct,
    /// `c - a * b` and `a - c * b`.
    NegMulAdd,
    SubProduct,
}

impl Operation {
    /// What gives the same result once the operand at this `place` has changed with the first.
    fn exchanged(self, place: usize) -> Option<Self> {
        match (self, place) {
            (_, 0) | (Self::Add | Self::Mul | Self::MulAdd | Self::MulSub | Self::NegMulAdd, 1) => {
                Some(self)
            }
            (Self::Sub, 1) => Some(Self::SubFrom),
            (Self::Div, 1) => Some(Self::DivInto),
            (Self::MulAdd, 2) => Some(Self::AddProduct),
            (Self::MulSub, 2) => Some(Self::SubFromProduct),
            (Self::NegMulAdd, 2) => Some(Self::SubProduct),
            _ => None,
        }
    }
}

/// Stands for a slot where the accumulator holds the first operand already, or keeps the result.
pub(super) const ACCUMULATOR: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub operation: Operation,
    pub operands: [u32; 4],
    pub result: u32,
}

type Step = (Operation, Vec<Symbol>);

pub struct Program {
    pub(super) instructions: Vec<Instruction>,
    pub(super) constants: Vec<(u32, f64)>,
    /// The slot of each number of each port's record.
    pub(super) inputs: Vec<Vec<u32>>,
    pub(super) outputs: Vec<Vec<u32>>,
    pub(super) slots: usize,
}

/// How often each node is needed on the way to the `outputs`.
fn count_uses(nodes: &[Node], outputs: &[Vec<Symbol>]) -> Vec<u32> {
    let mut uses = vec![0; nodes.len()];
    (outputs.iter().flatten()).for_each(|output| uses[output.index()] += 1);
    for (k, node) in nodes.iter().enumerate().rev() {
        if uses[k] > 0 {
            (node.operands().iter()).for_each(|operand| uses[operand.index()] += 1);
        }
    }
    uses
}

/// The operation of each node that is computed. A product joins the one sum that uses it.
fn select_operations(nodes: &[Node], uses: &[u32]) -> Vec<Option<Step>> {
    let mut steps = vec![None; nodes.len()];
    let is_fusible = |x: Symbol| uses[x.index()] == 1 && matches!(nodes[x.index()], Node::Mul(_));
    for (k, node) in nodes.iter().enumerate().filter(|&(k, _)| uses[k] > 0) {
        let mut fuse = |operation, product: Symbol, term| {
            steps[product.index()] = None;
            (
                operation,
                [nodes[product.index()].operands(), &[term]].concat(),
            )
        };
        let plain = |operation| (operation, node.operands().to_vec());
        steps[k] = Some(match *node {
            Node::Constant(_) | Node::Input(_) => continue,
            Node::Add([a, b]) if is_fusible(b) => fuse(Operation::MulAdd, b, a),
            Node::Add([a, b]) if is_fusible(a) => fuse(Operation::MulAdd, a, b),
            Node::Sub([a, b]) if is_fusible(b) => fuse(Operation::NegMulAdd, b, a),
            Node::Sub([a, b]) if is_fusible(a) => fuse(Operation::MulSub, a, b),
            Node::Add(_) => plain(Operation::Add),
            Node::Sub(_) => plain(Operation::Sub),
            Node::Mul(_) => plain(Operation::Mul),
            Node::Div(_) => plain(Operation::Div),
            Node::Neg(_) => plain(Operation::Neg),
            Node::Sqrt(_) => plain(Operation::Sqrt),
            Node::Select(_) => plain(Operation::Select),
        });
    }
    steps
}

/// The order of the steps. Each is followed by one that uses its result, if one is ready.
fn schedule(steps: &[Option<Step>]) -> Vec<usize> {
    let operands = |k: usize| steps[k].iter().flat_map(|(_, all)| all).map(|x| x.index());
    let mut users = vec![Vec::new(); steps.len()];
    (0..steps.len()).for_each(|k| operands(k).for_each(|from| users[from].push(k)));
    let (mut is_done, mut order) = (
        Vec::from_iter(steps.iter().map(Option::is_none)),
        Vec::new(),
    );
    for first in 0..steps.len() {
        let mut next = Some(first).filter(|&k| !is_done[k]);
        while let Some(k) = next {
            is_done[k] = true;
            order.push(k);
            let is_ready = |&user: &usize| operands(user).all(|from| is_done[from]);
            next = users[k].iter().copied().find(is_ready);
        }
    }
    order
}

impl Program {
    /// The floating-point operations for one item. A change of sign and a selection are none.
    pub fn operations(&self) -> usize {
        use Operation::{Add, Div, DivInto, Mul, Neg, Select, Sqrt, Sub, SubFrom};
        let count = |instruction: &Instruction| match instruction.operation {
            Neg | Select => 0,
            Add | Sub | SubFrom | Mul | Div | DivInto | Sqrt => 1,
            _ => 2,
        };
        self.instructions.iter().map(count).sum()
    }

    pub(super) fn compile(nodes: &[Node], inputs: &[Vec<Symbol>], outputs: &[Vec<Symbol>]) -> Self {
        let mut uses = count_uses(nodes, outputs);
        let mut steps = select_operations(nodes, &uses);
        // Inputs that nothing needs share the first slot.
        let (mut slot_of, mut slots, mut constants) = (vec![0; nodes.len()], 1, Vec::new());
        for (k, node) in nodes.iter().enumerate() {
            if uses[k] > 0 && node.operands().is_empty() {
                (slot_of[k], slots) = (slots, slots + 1);
                if let &Node::Constant(bits) = node {
                    constants.push((slot_of[k], f64::from_bits(bits)));
                    uses[k] = u32::MAX;
                }
            }
        }

        let (mut free, mut instructions, mut last) = (Vec::new(), Vec::<Instruction>::new(), None);
        for k in schedule(&steps) {
            let (mut operation, mut symbols) = steps[k].take().expect("only steps are scheduled");
            let place = symbols.iter().position(|x| Some(x.index()) == last);
            let carried = place.and_then(|place| Some((place, operation.exchanged(place)?)));
            if let Some((place, exchanged)) = carried {
                symbols.swap(0, place);
                operation = exchanged;
                if let (1, Some(before)) = (uses[symbols[0].index()], instructions.last_mut()) {
                    before.result = ACCUMULATOR;
                }
            }
            let mut operands = [0; 4];
            for (operand, symbol) in operands.iter_mut().zip(symbols) {
                *operand = slot_of[symbol.index()];
                uses[symbol.index()] -= 1;
                free.extend((uses[symbol.index()] == 0).then_some(*operand));
            }
            if carried.is_some() {
                operands[0] = ACCUMULATOR;
            }
            last = Some(k);
            slot_of[k] = free.pop().unwrap_or_else(|| {
                slots += 1;
                slots - 1
            });
            instructions.push(Instruction {
                operation,
                operands,
                result: slot_of[k],
            });
        }
        let port = |symbols: &Vec<Symbol>| symbols.iter().map(|x| slot_of[x.index()]).collect();
        Self {
            instructions,
            constants,
            inputs: inputs.iter().map(port).collect(),
            outputs: outputs.iter().map(port).collect(),
            slots: slots as usize,
        }
    }
}
