declare void @llvm.assume(i1)

define i8 @src_least(i8 %x, i8 noundef %y) {
entry:
  %c = icmp ult i8 %x, %y
  call void @llvm.assume(i1 %c)
  %r = call i8 @llvm.umin.i8(i8 %x, i8 %y)
  ret i8 %r
}
define i8 @tgt_least(i8 %x, i8 noundef %y) {
  %r = add nsw i8 %x, 0
  ret i8 %r
}
