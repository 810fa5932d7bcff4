#include "value.h"

#define JS_IMPORT(name) [[clang::import_module("js"), clang::import_name(#name)]]

namespace reprise::web {

// A Value crosses the boundary as its one integer.
static_assert(sizeof(Value) == sizeof(std::uint32_t) && std::is_trivially_copyable_v<Value>);

JS_IMPORT(number) Value js_number(double number);
JS_IMPORT(flag) Value js_flag(bool flag);
JS_IMPORT(text) Value js_text(const char* utf8, std::size_t size);
JS_IMPORT(bytes) Value js_bytes(const std::uint8_t* items, std::size_t count);
JS_IMPORT(shorts) Value js_shorts(const std::int16_t* items, std::size_t count);
JS_IMPORT(floats) Value js_floats(const float* items, std::size_t count);
JS_IMPORT(list) Value js_list();
JS_IMPORT(object) Value js_object();
JS_IMPORT(host) Value js_host();
JS_IMPORT(push) void js_push(Value list, Value item);
JS_IMPORT(set) void js_set(Value object, Value key, Value value);
JS_IMPORT(get) Value js_get(Value object, Value key);
JS_IMPORT(toNumber) double js_to_number(Value value);
JS_IMPORT(encode) Value js_encode(Value text);
JS_IMPORT(copy) void js_copy(Value bytes, void* into);
JS_IMPORT(call) Value js_call(Value function, Value arguments);
JS_IMPORT(reject) void js_reject(Value message, bool no_songs);

namespace {

template <class Container>
Container copy_of(Value bytes) {
  Container copy(static_cast<std::size_t>(bytes["length"].number()), 0);
  js_copy(bytes, copy.data());
  return copy;
}

}  // namespace

Value::Value(std::string_view text) : Value(js_text(text.data(), text.size())) {}
Value Value::of_number(double number) { return js_number(number); }
Value Value::of_flag(bool flag) { return js_flag(flag); }
Value Value::empty_list() { return js_list(); }
Value Value::array(ByteView items) { return js_bytes(items.data(), items.size()); }
Value Value::array(std::span<const std::int16_t> items) { return js_shorts(items.data(), items.size()); }
Value Value::array(std::span<const float> items) { return js_floats(items.data(), items.size()); }
void Value::push(Value item) const { js_push(*this, item); }

Value Value::object(std::initializer_list<Field> fields) {
  const Value object = js_object();
  for (const Field& field : fields) js_set(object, field.key, field.value);
  return object;
}

Value Value::operator[](std::string_view key) const { return js_get(*this, key); }
double Value::number() const { return js_to_number(*this); }
std::string Value::text() const { return defined() ? copy_of<std::string>(js_encode(*this)) : ""; }
Bytes Value::bytes() const { return copy_of<Bytes>(*this); }

std::vector<Value> Value::items() const {
  std::vector<Value> items((*this)["length"].maybe_integer().value_or(0));
  for (std::size_t i = 0; i < items.size(); ++i) items[i] = js_get(*this, i);
  return items;
}

Result<Value> Value::operator()(std::initializer_list<Value> arguments) const {
  const Value outcome = js_call(*this, list(arguments));
  if (const Value error = outcome["error"]; error.defined()) return tl::unexpected(Error{error.text()});
  return outcome["value"];
}

Value host_object() { return js_host(); }

Value reject(const Error& error) {
  js_reject(error.message, error.no_songs);
  return {};
}

BRIDGE_CALL(release) {
  delete address_of(request);
  return {};
}

}  // namespace reprise::web
