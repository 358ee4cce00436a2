// The compiled part of fmt, for the commands that load no C++ library. Debian has no archive of it,
// and the header-only form would add seconds to each unit of the build. With another version of
// fmt this file is empty, and the shared library is linked.

#include <fmt/core.h>

#if FMT_VERSION / 10000 == 9

#include <locale>

#include <fmt/format-inl.h>

namespace fmt::detail {

template dragonbox::decimal_fp<float> dragonbox::to_decimal(float) noexcept;
template dragonbox::decimal_fp<double> dragonbox::to_decimal(double) noexcept;
template locale_ref::locale_ref(const std::locale&);
template std::locale locale_ref::get<std::locale>() const;
template thousands_sep_result<char> thousands_sep_impl<char>(locale_ref);
template char decimal_point_impl<char>(locale_ref);
template void vformat_to<char>(buffer<char>&, string_view, format_args, locale_ref);

}  // namespace fmt::detail

#endif
