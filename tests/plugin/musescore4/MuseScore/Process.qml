import StandIn 1.0

NativeProcess {}
