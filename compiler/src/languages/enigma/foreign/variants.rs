//! An item whose Rust differs between platforms, as one item for each under `#[cfg]`.

use enigma_foreign::platform::{Platform, Processor, System};
use proc_macro2::TokenStream;
use quote::quote;

/// An item that is the same on all known platforms serves any. Otherwise the unknown ones get `elsewhere`.
pub fn select(item_for: impl Fn(Platform) -> TokenStream, elsewhere: TokenStream) -> TokenStream {
    let mut variants: Vec<(TokenStream, Vec<TokenStream>)> = Vec::new();
    for platform in Platform::KNOWN {
        let item = item_for(platform);
        let text = item.to_string();
        match variants.iter_mut().find(|(known, _)| known.to_string() == text) {
            Some((_, conditions)) => conditions.push(condition(platform)),
            None => variants.push((item, vec![condition(platform)])),
        }
    }
    if let [(only, _)] = &variants[..] {
        return only.clone();
    }
    let known = Platform::KNOWN.map(condition);
    let variants = variants.iter().map(|(item, conditions)| quote!(#[cfg(any(#(#conditions),*))] #item));
    quote! {
        #(#variants)*
        #[cfg(not(any(#(#known),*)))]
        #elsewhere
    }
}

/// Holds where the runtime's `Platform::HOST` is `platform`.
fn condition(platform: Platform) -> TokenStream {
    let processor = match platform.processor {
        Processor::X64 => quote!(target_arch = "x86_64", target_pointer_width = "64"),
        Processor::Arm64 => quote!(target_arch = "aarch64", target_pointer_width = "64", target_endian = "little"),
        Processor::X86 => quote!(target_arch = "x86"),
        Processor::Arm => quote!(target_arch = "arm", target_endian = "little"),
        Processor::Other => quote!(any()),
    };
    let system = match platform.system {
        System::Gnu => quote!(target_os = "linux", target_env = "gnu"),
        System::Musl => quote!(target_os = "linux", target_env = "musl"),
        System::Apple => quote!(target_vendor = "apple"),
        System::MinGw => quote!(windows, target_env = "gnu"),
        System::Msvc => quote!(windows, target_env = "msvc"),
        System::Other => quote!(any()),
    };
    quote!(all(#processor, #system))
}
