//! `date` and `from-date`.

use enigma_core::{Fault, Outcome};
use enigma_runtime::Value;
use enigma_runtime::builtins::operand::{bytes, expected};
use enigma_runtime::catalog::declarations::{FLOOR, OVER, TIMES};
use enigma_runtime::number::Number;
use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};
use jiff::tz::TimeZone;
use jiff::{Error, Timestamp};

const NANOSECONDS: Value = Value::int(1_000_000_000);

fn zone(name: Option<&&Value>) -> Outcome<TimeZone> {
    let Some(name) = name else { return Ok(TimeZone::try_system().unwrap_or(TimeZone::UTC)) };
    let zone = TimeZone::get(&String::from_utf8_lossy(&bytes(name)?));
    zone.map_err(|_| expected(r#""UTC" or the name of a zone, such as "Europe/Paris""#, name))
}

fn timestamp(seconds: &Value) -> Outcome<Timestamp> {
    let whole_nanoseconds = || {
        let nanoseconds = FLOOR.changed(TIMES.of(&[seconds, &NANOSECONDS]).ok()?, &[]).ok()?;
        match nanoseconds.number()? {
            Number::Int(whole) => Some(whole.into()),
            Number::Big(whole) => i128::try_from(whole).ok(),
            _ => None,
        }
    };
    let timestamp = match seconds.as_int() {
        Some(seconds) => Timestamp::from_second(seconds).ok(),
        None => whole_nanoseconds().and_then(|nanoseconds| Timestamp::from_nanosecond(nanoseconds).ok()),
    };
    timestamp.ok_or_else(|| expected("a number of seconds since 1970, up to the year 9999", seconds))
}

pub fn format(operands: &[&Value]) -> Outcome<Value> {
    let (timestamp, format) = (timestamp(operands[0])?, bytes(operands[1])?);
    let time = BrokenDownTime::from(&timestamp.to_zoned(zone(operands.get(2))?));
    match time.to_string_with_config(&Config::new().custom(PosixCustom::new()), format) {
        Ok(text) => Ok(Value::text(&text)),
        Err(error) => Err(Fault::new(format!("cannot use the format {}: {error}", operands[1].excerpt()))),
    }
}

pub fn parse(operands: &[&Value]) -> Outcome<Value> {
    let (text, format, zone) = (bytes(operands[0])?, bytes(operands[1])?, zone(operands.get(2))?);
    let read =
        |format: &[u8], zone: &TimeZone| BrokenDownTime::parse(format, &text).and_then(|time| instant(time, zone));
    // As in Python, `%z` also takes `+01:00` and `Z`.
    let with_offset_as = |spelling| String::from_utf8_lossy(&format).replace("%z", spelling).into_bytes();
    let otherwise = |error| {
        let other = read(&with_offset_as("%:z"), &zone).or_else(|_| read(&with_offset_as("Z"), &TimeZone::UTC));
        other.map_err(|_| error)
    };
    match read(&format, &zone).or_else(otherwise) {
        Ok(timestamp) if timestamp.subsec_nanosecond() == 0 => Ok(Value::int(timestamp.as_second())),
        Ok(timestamp) => OVER.of(&[&Value::wide_int(timestamp.as_nanosecond()), &NANOSECONDS]),
        Err(error) => {
            let cause = ["strptime parsing failed: ", "date required to parse datetime: "]
                .iter()
                .fold(error.to_string(), |cause, step| cause.replace(step, ""));
            let cause = cause.replace("strptime", "the format");
            Err(Fault::new(format!("cannot read {} as {}: {cause}", operands[0].excerpt(), operands[1].excerpt())))
        }
    }
}

/// An offset or a zone in the text outranks `zone`. What the text leaves out of the date is as on 1 January 1900.
fn instant(mut time: BrokenDownTime, zone: &TimeZone) -> Result<Timestamp, Error> {
    if let Some(timestamp) = time.timestamp() {
        return Ok(timestamp);
    }
    time.set_year(time.year().or(time.iso_week_year().is_none().then_some(1900)))?;
    let weeks = [time.iso_week(), time.sunday_based_week(), time.monday_based_week()];
    if time.day_of_year().is_none() && weeks == [None; 3] {
        time.set_month(time.month().or(Some(1)))?;
        time.set_day(time.day().or(Some(1)))?;
    }
    match (time.iana_time_zone(), time.offset()) {
        (Some(_), _) => time.to_zoned().map(|zoned| zoned.timestamp()),
        (_, Some(_)) => time.to_timestamp(),
        _ => zone.to_timestamp(time.to_datetime()?),
    }
}
