"""What a policy costs, delivers and uses, and each row's best policy at given prices."""
