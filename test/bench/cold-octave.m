% Times one job of Octave's control package, the first time that it runs. Arguments: job, MAT-file.
pkg load control
[job, file] = argv(){:};
load(file);
A = full(A);
tic;
switch job
  case "hinfsyn"
    D = [zeros(rows(C1), columns(B1)), D12; D21, zeros(rows(C2), columns(B2))];
    hinfsyn(ss(A, [B1, B2], [C1; C2], D), rows(C2), columns(B2));
  case "lqr"
    K = lqr(A, B, C' * C, eye(columns(B)));
    loop = ss(A - B * K, B, [C; -K], 0);
    norm(loop, 2);
    norm(loop, inf);
  case "analyze"
    plant = ss(A, full(B), full(C), 0);
    pole(plant);
    norm(plant, 2);
    norm(plant, inf);
    values = hsvd(plant);
  case "care"
    care(A, B, C' * C, eye(columns(B)));
  case "lyap"
    lyap(A, B * B');
end
printf('{"seconds": %g}\n', toc);
