//! Closures as plugins.

use std::sync::Arc;

use super::{Argument, BlockFunction, Body, Function};
use crate::error::{Error, Result};
use crate::value::Value;

/// A closure of up to eight [`Argument`]s that gives something [`Returned`].
pub trait Callable<Args>: Send + Sync + 'static {
    /// Erases its types.
    fn into_function(self) -> Function;
}

/// The same, after a first parameter of type `&mut dyn Body`.
pub trait BlockCallable<Args>: Send + Sync + 'static {
    /// Erases its types.
    fn into_block(self) -> BlockFunction;
}

/// What a plugin can give: anything that converts to a [`Value`], or a `Result` of that.
pub trait Returned {
    /// The value, or the failure, to which the evaluator adds the place.
    ///
    /// # Errors
    ///
    /// If the plugin failed.
    fn into_result(self) -> Result<Value>;
}

impl<T: Into<Value>> Returned for T {
    fn into_result(self) -> Result<Value> {
        Ok(self.into())
    }
}

impl<T: Into<Value>, E: Into<Box<dyn std::error::Error + Send + Sync>>> Returned for Result<T, E> {
    fn into_result(self) -> Result<Value> {
        self.map(Into::into).map_err(|error| match error.into().downcast::<Error>() {
            Ok(ours) => *ours,
            Err(other) => Error::render(other.to_string()),
        })
    }
}

macro_rules! callables {
    () => { callables!(@one); };
    ($first:ident $($rest:ident)*) => {
        callables!(@one $first $($rest)*);
        callables!($($rest)*);
    };
    (@one $($A:ident)*) => {
        #[allow(non_snake_case, unused_mut, reason = "each argument is named after its type; there may be none")]
        impl<Closure, R: Returned, $($A: Argument),*> Callable<($($A,)*)> for Closure
        where
            Closure: Fn($($A),*) -> R + Send + Sync + 'static,
        {
            fn into_function(self) -> Function {
                Arc::new(move |mut call| {
                    $(let $A = $A::take(&mut call)?;)*
                    call.finish()?;
                    self($($A),*).into_result()
                })
            }
        }

        #[allow(non_snake_case, unused_mut, reason = "each argument is named after its type; there may be none")]
        impl<Closure, R: Returned, $($A: Argument),*> BlockCallable<($($A,)*)> for Closure
        where
            Closure: Fn(&mut dyn Body, $($A),*) -> R + Send + Sync + 'static,
        {
            fn into_block(self) -> BlockFunction {
                Arc::new(move |body, mut call| {
                    $(let $A = $A::take(&mut call)?;)*
                    call.finish()?;
                    self(body, $($A),*).into_result()
                })
            }
        }
    };
}
callables!(A B C D E F G H);
