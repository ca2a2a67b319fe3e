//! In place of the connection, in a build without the feature `depot`.

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{Address, Fault, Password, Reply};
use crate::shared_error::SharedError;

/// There is none.
pub enum Connection {}

fn not_built() -> Fault {
    Fault::Unusable("this Tagwright was built without the feature \"depot\"".to_owned())
}

impl Connection {
    pub fn open(_: &Address, _: Option<&Password>) -> Reply<Self> {
        Err(not_built())
    }

    pub fn rows<T: DeserializeOwned>(&mut self, _: &str, _: Vec<Value>) -> Reply<Vec<T>> {
        match *self {}
    }

    pub fn execute(&mut self, _: &str, _: Vec<Value>) -> Reply<()> {
        match *self {}
    }

    pub fn script(&mut self, _: &str) -> Reply<()> {
        match *self {}
    }
}

pub fn store_password(_: &Address, _: &Password) -> Result<(), SharedError> {
    Err(not_built().into())
}
