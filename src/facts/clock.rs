//! Which day it is.

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::Offset;

use super::FactsError;

/// The day in UTC of a time that is given in seconds since 1970.
pub(crate) fn day_of(seconds: i64) -> Option<Date> {
    let time = Timestamp::from_second(seconds).ok()?;
    Some(Offset::UTC.to_datetime(time).date())
}

/// Today in UTC. `SOURCE_DATE_EPOCH` replaces the clock, so that a run can be repeated.
pub(crate) fn today() -> Result<Date, FactsError> {
    let seconds = match std::env::var_os("SOURCE_DATE_EPOCH").filter(|text| !text.is_empty()) {
        Some(text) => text.to_str().and_then(|text| text.trim().parse().ok()),
        None => Some(Timestamp::now().as_second()),
    };
    let problem =
        "cannot determine today's date; set `SOURCE_DATE_EPOCH` to a number of seconds since 1970";
    seconds
        .and_then(day_of)
        .ok_or_else(|| FactsError::Unusable(problem.into()))
}
