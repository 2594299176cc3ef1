//! Objects that a program hands to templates.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::{List, Map, Nature, Str, Value};
use crate::plugin::{Callable, Function};

/// A value with properties and methods. To a language that has no methods it is a map.
///
/// ```
/// use polyplate_core::{Object, Value};
///
/// let user: Value = Object::new("User")
///     .with_property("name", "Ada")
///     .with_method("can", |right: String| right == "edit")
///     .into();
/// assert_eq!(user.get("name"), Some(&"Ada".into()));
/// ```
#[derive(Clone)]
pub struct Object {
    properties: Map,
    class: Class,
}

#[derive(Clone)]
pub(crate) struct Class {
    pub(crate) name: String,
    pub(crate) methods: BTreeMap<String, Function>,
    pub(crate) items: Option<Value>,
}

impl Object {
    /// An object without properties or methods. Errors call it by the name of its class.
    pub fn new(class: impl Into<String>) -> Self {
        Self { properties: Map::new(), class: Class { name: class.into(), methods: BTreeMap::new(), items: None } }
    }

    /// Sets a property.
    #[must_use]
    pub fn with_property(mut self, name: impl Into<Str>, value: impl Into<Value>) -> Self {
        self.properties.insert(name, value);
        self
    }

    /// Adds a method. The closure captures whatever it needs to know of the object.
    #[must_use]
    pub fn with_method<Args>(mut self, name: impl Into<String>, method: impl Callable<Args>) -> Self {
        self.class.methods.insert(name.into(), method.into_function());
        self
    }

    /// Sets what a loop over the object visits, in place of its properties.
    #[must_use]
    pub fn with_items<T: Into<Value>>(mut self, items: impl IntoIterator<Item = T>) -> Self {
        self.class.items = Some(items.into_iter().collect::<List>().into());
        self
    }
}

impl From<Object> for Value {
    fn from(object: Object) -> Self {
        object.properties.with_nature(Nature::Object(Arc::new(object.class))).into()
    }
}

impl fmt::Debug for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple(&self.class.name).field(&self.properties).finish()
    }
}
