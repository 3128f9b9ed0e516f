//! Which day it is.

use std::time::{SystemTime, UNIX_EPOCH};

use jiff::civil::Date;

use super::FactsError;
use crate::syntax::mask::date::add_days;

const SECONDS_PER_DAY: i64 = 24 * 60 * 60;

/// The day in UTC, by the seconds since 1970.
pub(crate) fn day_of(seconds: i64) -> Option<Date> {
    add_days(
        Date::constant(1970, 1, 1),
        seconds.div_euclid(SECONDS_PER_DAY),
    )
}

/// In UTC. `SOURCE_DATE_EPOCH` stands in for the clock, so that a run can be repeated.
pub(crate) fn today() -> Result<Date, FactsError> {
    let seconds = match std::env::var_os("SOURCE_DATE_EPOCH").filter(|text| !text.is_empty()) {
        Some(text) => text.to_str().and_then(|text| text.trim().parse().ok()),
        None => SystemTime::now()
            .duration_since(UNIX_EPOCH)
            .ok()
            .and_then(|passed| passed.as_secs().try_into().ok()),
    };
    let problem = "cannot tell today's date; `SOURCE_DATE_EPOCH` must be the seconds since 1970";
    seconds
        .and_then(day_of)
        .ok_or_else(|| FactsError::Unusable(problem.into()))
}
