//! The arrays of numbers that a COLLADA mesh's corners index.

use std::collections::HashMap;
use std::rc::Rc;

use super::tree::Element;
use crate::load::error::Fault;

pub(super) struct Source {
    numbers: Vec<f64>,
    /// Where each component is in the first element, and how far apart elements are.
    components: Vec<usize>,
    stride: usize,
    pub count: usize,
}

impl Source {
    fn new(source: Element<'_>) -> Result<Self, Fault> {
        let accessor = source.down(&["technique_common", "accessor"]);
        let array_element = source.children().find(|child| child.name().ends_with("_array"));
        let array = match (array_element, accessor) {
            (Some(own), _) => own,
            (None, Some(accessor)) => accessor.follow("source", "array")?,
            (None, None) => return Err(source.fault("it has no array")),
        };
        let numbers = array.numbers()?;
        let Some(accessor) = accessor else {
            return Ok(Self { count: numbers.len() / 3, numbers, components: vec![0, 1, 2], stride: 3 });
        };
        let offset = accessor.whole("offset", 0)?;
        let stride = accessor.whole("stride", 1)?.max(1);
        // A parameter that has no name is one to skip.
        let named = accessor.all("param").zip(0..stride).filter(|(param, _)| param.get("name").is_some());
        let mut components: Vec<usize> = named.map(|(_, place)| offset + place).take(4).collect();
        if components.is_empty() {
            components.extend((offset..offset + stride).take(4));
        }
        let reach = components[components.len() - 1] + 1;
        let held = numbers.len().checked_sub(reach).map_or(0, |simplified| simplified / stride + 1);
        let count = accessor.whole("count", held)?;
        // Some exporters count the numbers, and not the elements.
        if count > held && count != numbers.len() {
            return Err(accessor.fault(format!("it counts {count} elements, but its array holds {held}")));
        }
        Ok(Self { count: count.min(held), numbers, components, stride })
    }

    /// An element's first components, with `missing` for any that it lacks.
    pub fn get<const N: usize>(&self, index: usize, missing: f64) -> Option<[f64; N]> {
        let component = |place: usize| {
            self.components.get(place).map_or(missing, |at| self.numbers[index * self.stride + at])
        };
        (index < self.count).then(|| std::array::from_fn(component))
    }
}

/// Each source is parsed once, however many primitives use it.
#[derive(Default)]
pub(super) struct Sources(HashMap<usize, Rc<Source>>);

impl Sources {
    /// The one that an `<input>` names.
    pub fn of(&mut self, input: Element<'_>) -> Result<Rc<Source>, Fault> {
        let element = input.follow("source", "source")?;
        if let Some(known) = self.0.get(&element.index) {
            return Ok(Rc::clone(known));
        }
        let source = Rc::new(Source::new(element)?);
        self.0.insert(element.index, Rc::clone(&source));
        Ok(source)
    }
}
