//! How a command can fail, and the status that each way gives.

use std::io;
use std::process::ExitCode;

use polyplate::Error;

use crate::console;

#[derive(Debug)]
pub enum Failure {
    /// A fault in a template or its data.
    Fault(Error),
    /// Faults that have been reported already.
    Reported,
    /// Wrong usage.
    Usage(Error),
    /// A fault that has a status of its own.
    Status(u8, Error),
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Usage(Error::new(polyplate::ErrorKind::Data, message))
    }

    /// Prints what is still to be said.
    pub fn report(self) -> ExitCode {
        let (error, status) = match self {
            // The reader has all that it wants.
            Self::Fault(error) if is_closed_pipe(&error) => (None, 0),
            Self::Fault(error) => (Some(error), 1),
            Self::Reported => (None, 1),
            Self::Usage(error) => (Some(error), 2),
            Self::Status(status, error) => (Some(error), status),
        };
        error.inspect(console::error);
        ExitCode::from(status)
    }
}

fn is_closed_pipe(error: &Error) -> bool {
    error.io_error().is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Fault(error)
    }
}
