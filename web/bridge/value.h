// JavaScript values as C++ sees them. The other half is src/core/module.ts.
#pragma once

#include <optional>
#include <string_view>
#include <type_traits>

#include "reprise/result.hpp"

/// Defines a function that JavaScript calls by `name`, with one value in and one out.
#define BRIDGE_CALL(name) [[clang::export_name(#name)]] Value exported_##name([[maybe_unused]] const Value request)

namespace reprise::web {

/// An index into a table that JavaScript empties when the current call returns.
class Value {
 public:
  struct Field;

  /// `undefined`.
  Value() = default;
  Value(std::string_view text);
  Value(const std::string& text) : Value(std::string_view(text)) {}
  Value(const char* text) : Value(std::string_view(text)) {}

  template <class T>
    requires std::is_arithmetic_v<T>
  Value(T number) : Value(std::is_same_v<T, bool> ? of_flag(number != 0) : of_number(static_cast<double>(number))) {}

  template <class T>
  Value(const std::optional<T>& maybe) : Value(maybe ? Value(*maybe) : Value()) {}

  static Value object(std::initializer_list<Field> fields);

  /// A typed array with a copy of the items.
  static Value array(ByteView items);
  static Value array(std::span<const std::int16_t> items);
  static Value array(std::span<const float> items);

  static Value list(const auto& items, const auto& convert) {
    const Value list = empty_list();
    for (const auto& item : items) list.push(convert(item));
    return list;
  }

  static Value list(const auto& items) {
    return list(items, [](const auto& item) { return Value(item); });
  }

  bool defined() const { return index_ != 0; }
  Value operator[](std::string_view key) const;
  std::vector<Value> items() const;
  double number() const;
  int integer() const { return static_cast<int>(number()); }
  bool flag() const { return defined() && number() != 0; }
  /// Empty if undefined.
  std::string text() const;
  Bytes bytes() const;

  std::optional<int> maybe_integer() const { return defined() ? std::optional(integer()) : std::nullopt; }
  std::optional<double> maybe_number() const { return defined() ? std::optional(number()) : std::nullopt; }

  /// Calls this JavaScript function. What it throws becomes the error.
  Result<Value> operator()(std::initializer_list<Value> arguments) const;

 private:
  static Value of_number(double number);
  static Value of_flag(bool flag);
  static Value empty_list();
  void push(Value item) const;

  std::uint32_t index_ = 0;
};

struct Value::Field {
  std::string_view key;
  Value value;
};

/// The object that the module was given as its host.
Value host_object();

/// Makes the current call throw in JavaScript, once it has returned.
Value reject(const Error& error);

template <class T>
Value settle(Result<T> result, const auto& convert) {
  return result ? Value(convert(*std::move(result))) : reject(result.error());
}

/// An object that outlives the call. JavaScript holds its address until it calls `release`.
struct Held {
  virtual ~Held() = default;
};

template <class T>
struct Box final : Held {
  explicit Box(T moved) : object(std::move(moved)) {}
  T object;
};

template <class T>
Value hold(T object) {
  return reinterpret_cast<std::uintptr_t>(static_cast<Held*>(new Box<T>(std::move(object))));
}

inline Held* address_of(Value value) {
  return reinterpret_cast<Held*>(static_cast<std::uintptr_t>(value.number()));  // NOLINT(performance-no-int-to-ptr)
}

template <class T>
T& held(Value value) {
  return static_cast<Box<T>*>(address_of(value))->object;
}

}  // namespace reprise::web
