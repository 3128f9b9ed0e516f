//! A cache of results by name, shared by all threads.

use std::sync::Mutex;

use foldhash::HashMap;

use super::FactsError;
use crate::parallel::threads::lock;

#[derive(Default)]
pub(super) struct Cache<T>(Mutex<HashMap<String, T>>);

impl<T: Clone> Cache<T> {
    /// Errors are not cached.
    pub(super) fn get(
        &self,
        name: &str,
        ask: impl FnOnce() -> Result<T, FactsError>,
    ) -> Result<T, FactsError> {
        if let Some(known) = lock(&self.0).get(name) {
            return Ok(known.clone());
        }
        let answer = ask()?;
        lock(&self.0).insert(name.into(), answer.clone());
        Ok(answer)
    }
}
