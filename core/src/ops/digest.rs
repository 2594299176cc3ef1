//! Base64 and hashes.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use hmac::{Hmac, KeyInit, Mac};
use md5::{Digest, Md5};

use crate::error::{Error, Result, quoted};
use crate::value::Value;

/// Writes padding, and reads with or without it.
const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true),
);

pub(super) fn base64_encode(bytes: &[u8]) -> Value {
    BASE64.encode(bytes).into()
}

pub(super) fn base64_decode(text: &[u8]) -> Result<Value> {
    let unwrapped: Vec<u8> = text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
    match BASE64.decode(unwrapped) {
        Ok(bytes) => Ok(Value::Str(bytes.into())),
        Err(_) => Err(Error::render(format!("{} is not Base64", quoted(text)))),
    }
}

pub(super) fn md5(bytes: &[u8]) -> Value {
    hex::encode(Md5::digest(bytes)).into()
}

pub(super) fn hmac_md5(bytes: &[u8], key: &[u8]) -> Result<Value> {
    let mac = Hmac::<Md5>::new_from_slice(key).map_err(|error| Error::render(error.to_string()))?;
    Ok(hex::encode(mac.chain_update(bytes).finalize().into_bytes()).into())
}
