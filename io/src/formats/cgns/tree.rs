//! The tree of nodes in a CGNS file, with its links followed.

use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use super::container::Container;
use super::storage::{Stored, Values, trimmed};
use crate::error::{Result, invalid};

#[derive(Clone)]
pub(super) struct Node {
    pub name: String,
    label: String,
    container: Rc<Container>,
    stored: Rc<dyn Stored>,
}

impl Node {
    /// The root of `path`, which is `original` or an unpacked copy of it. This is only for a child
    /// process, as damage can crash the libraries.
    pub fn root(path: &Path, original: &Path) -> Result<Node> {
        let container = Container::open(path, original)?;
        Ok(Node {
            name: String::new(),
            label: String::new(),
            stored: container.root.clone(),
            container,
        })
    }

    /// The children that have a label, such as `Zone_t`.
    pub fn children(&self, label: &str) -> Result<Vec<Node>> {
        Ok(self
            .all_children()?
            .into_iter()
            .filter(|child| child.label == label)
            .collect())
    }

    pub fn child(&self, name: &str) -> Result<Option<Node>> {
        Ok(self
            .all_children()?
            .into_iter()
            .find(|child| child.name == name))
    }

    pub fn required(&self, name: &str) -> Result<Node> {
        self.child(name)?
            .ok_or_else(|| invalid!("`{}` has no {name}; export it again", self.name))
    }

    /// The text of the first child that has a label.
    pub fn text_of(&self, label: &str) -> Result<Option<String>> {
        self.children(label)?.first().map(Node::text).transpose()
    }

    pub fn text(&self) -> Result<String> {
        match self.values()? {
            Values::Text(bytes) => Ok(trimmed(&bytes)),
            _ => Ok(String::new()),
        }
    }

    pub fn integers(&self) -> Result<Vec<i32>> {
        self.values()?.integers(&self.name)
    }

    pub fn reals(&self) -> Result<Vec<f64>> {
        self.values()?.reals(&self.name)
    }

    /// See [`Stored::stretch`].
    pub fn stretch(&self, pick: impl Fn(usize) -> Range<usize>) -> Option<(usize, Values)> {
        self.container.call(|| self.stored.stretch(&pick))
    }

    fn values(&self) -> Result<Values> {
        self.container.call(|| self.stored.values())
    }

    fn all_children(&self) -> Result<Vec<Node>> {
        let node = |child: Rc<dyn Stored>| {
            let name = self.container.call(|| child.name())?;
            let (container, stored) = self.container.resolve(child)?;
            Ok(Node {
                name,
                label: container.call(|| stored.label())?,
                container,
                stored,
            })
        };
        let children = self.container.call(|| self.stored.children())?;
        children.into_iter().map(node).collect()
    }
}
