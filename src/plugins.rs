//! What the application supplies to its templates.

use polyplate_core::ir::Role;
use polyplate_core::plugin::{BlockCallable, Callable};

use crate::{Engine, Value};

/// A plugin is a closure. Its parameters are [`Argument`](crate::Argument)s such as `String`, `i64`,
/// `Option<bool>` or [`Rest<Value>`](crate::Rest). It gives anything that converts to a [`Value`],
/// or a `Result` of that. A built-in of the same name wins.
///
/// ```
/// use polyplate::{Body, Engine, Value};
///
/// let engine = Engine::new()
///     .with_tag("url", |action: String| format!("/app/{action}"))
///     .with_modifier("twice", |n: i64| 2 * n)
///     .with_condition("ifadmin", || false)
///     .with_block("box", |body: &mut dyn Body| body.render().map(|text| format!("[{text}]")));
/// let text = "{box}{url 'home'} {=21|twice}{/box}{ifadmin}!{else}.{/ifadmin}";
/// assert_eq!(engine.compile("castor1", "page", text)?.render(&Value::Null)?, "[/app/home 42].");
/// # Ok::<(), polyplate::Error>(())
/// ```
impl Engine {
    fn with_plugin<Args>(self, role: Role, name: &str, plugin: impl Callable<Args>) -> Self {
        self.with_host(|host| host.plugins.add(role, name, plugin.into_function()))
    }

    /// Adds a function, for every dialect that has calls. The name may be `Class::name`, or that of
    /// a directive that needs its original host.
    #[must_use]
    pub fn with_function<Args>(self, name: &str, function: impl Callable<Args>) -> Self {
        self.with_plugin(Role::Function, name, function)
    }

    /// Adds a modifier. Its first argument is the value that it works on.
    #[must_use]
    pub fn with_modifier<Args>(self, name: &str, modifier: impl Callable<Args>) -> Self {
        self.with_plugin(Role::Modifier, name, modifier)
    }

    /// Adds a tag without a body. Its result is printed, and never escaped.
    #[must_use]
    pub fn with_tag<Args>(self, name: &str, tag: impl Callable<Args>) -> Self {
        self.with_plugin(Role::Tag, name, tag)
    }

    /// Adds a tag with a [`Body`](crate::Body), which is its first argument. Its result is printed.
    #[must_use]
    pub fn with_block<Args>(self, name: &str, block: impl BlockCallable<Args>) -> Self {
        self.with_host(|host| host.plugins.add_block(name, block.into_block()))
    }

    /// Adds a block that runs if its result is true, and may have an `else`.
    #[must_use]
    pub fn with_condition<Args>(self, name: &str, condition: impl Callable<Args>) -> Self {
        self.with_plugin(Role::Condition, name, condition)
    }

    /// Adds the plugin behind `meta_NAME word …` tags, which run before each rendering. Its first
    /// argument is the word.
    #[must_use]
    pub fn with_meta<Args>(self, name: &str, plugin: impl Callable<Args>) -> Self {
        self.with_plugin(Role::Meta, name, plugin)
    }

    /// Adds a constant. The name may be `Class::NAME`.
    #[must_use]
    pub fn with_constant(self, name: &str, value: impl Into<Value>) -> Self {
        let value = value.into();
        self.with_plugin(Role::Constant, name, move || value.clone())
    }

    /// Sets whether a plugin, method or called file that is missing prints its own name and
    /// arguments, for a preview, instead of being an error. A missing condition then holds.
    #[must_use]
    pub fn with_stubs(self, stubs: bool) -> Self {
        self.with_host(|host| host.stubs = stubs)
    }
}
