version: "2"

run:
  build-tags:
    - manpages

linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - gocritic
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    # Imports run one way. Each rule for a layer denies the whole module, and then lists what the layer may use.
    depguard:
      rules:
        # The bottom layer.
        base:
          list-mode: lax
          files:
            - "${config-path}/internal/base/**"
            - "!$test"
          deny:
            - pkg: github.com/metatron-render/metatron
              desc: base imports nothing above it
          allow:
            - github.com/metatron-render/metatron/internal/base/
        # Colour science.
        color:
          list-mode: lax
          files:
            - "${config-path}/internal/color/**"
            - "!$test"
          deny:
            - pkg: github.com/metatron-render/metatron
              desc: color knows no kernel, format or renderer
          allow:
            - github.com/metatron-render/metatron/internal/base/
            - github.com/metatron-render/metatron/internal/color
        # Bytes to values, and nothing else.
        format:
          list-mode: lax
          files:
            - "${config-path}/internal/format/**"
            - "!$test"
          deny:
            - pkg: github.com/metatron-render/metatron
              desc: a file format knows no kernel, loader or renderer
          allow:
            - github.com/metatron-render/metatron/internal/base/
            - github.com/metatron-render/metatron/internal/color
            - github.com/metatron-render/metatron/internal/format/
        # Light transport. kernel/trace has a rule of its own.
        kernel:
          list-mode: lax
          files:
            - "${config-path}/internal/kernel/**"
            - "!${config-path}/internal/kernel/trace/**"
            - "!$test"
          deny:
            - pkg: github.com/metatron-render/metatron
              desc: the kernel knows no loader, file format, back end or Vulkan
          allow:
            - github.com/metatron-render/metatron/internal/base/
            - github.com/metatron-render/metatron/internal/color
            - github.com/metatron-render/metatron/internal/kernel/
        # On the CPU, rays are traced through the host's BVH.
        kernel-trace:
          list-mode: lax
          files:
            - "${config-path}/internal/kernel/trace/**"
            - "!$test"
          deny:
            - pkg: github.com/metatron-render/metatron
              desc: of the back ends, kernel/trace knows only the BVH
          allow:
            - github.com/metatron-render/metatron/internal/backend/bvh$
            - github.com/metatron-render/metatron/internal/base/
            - github.com/metatron-render/metatron/internal/color
            - github.com/metatron-render/metatron/internal/kernel/
        # The kernel imports the BVH, which in turn builds the trees that kernel/walk traverses on a GPU.
        bvh:
          list-mode: lax
          files:
            - "${config-path}/internal/backend/bvh/**"
            - "!$test"
          deny:
            - pkg: github.com/metatron-render/metatron
              desc: of the kernel, the BVH knows only res and walk
          allow:
            - github.com/metatron-render/metatron/internal/backend/bvh
            - github.com/metatron-render/metatron/internal/base/
            - github.com/metatron-render/metatron/internal/kernel/res$
            - github.com/metatron-render/metatron/internal/kernel/walk$
        # The CPU and Vulkan back ends.
        backend:
          list-mode: lax
          files:
            - "${config-path}/internal/backend/**"
            - "${config-path}/gpu/**"
            - "!**/haltest/**"
            - "!**/gen/**" # generators are not linked into the command
            - "!$test"
          deny:
            - pkg: github.com/metatron-render/metatron
              desc: a back end knows no file format or loader
          allow:
            - github.com/metatron-render/metatron/gpu
            - github.com/metatron-render/metatron/internal/backend
            - github.com/metatron-render/metatron/internal/base/
            - github.com/metatron-render/metatron/internal/kernel/
            - github.com/metatron-render/metatron/internal/task$
            - github.com/metatron-render/metatron/shaders$
        # Images are compared without the renderer, in tests too.
        compare:
          list-mode: lax
          files:
            - "${config-path}/internal/regress/compare/**"
            - "${config-path}/internal/regress/flip/**"
          deny:
            - pkg: github.com/metatron-render/metatron
              desc: compare needs no renderer
          allow:
            - github.com/metatron-render/metatron/internal/base/
            - github.com/metatron-render/metatron/internal/color
            - github.com/metatron-render/metatron/internal/format/
            - github.com/metatron-render/metatron/internal/regress/compare
            - github.com/metatron-render/metatron/internal/regress/flip
        # Tests, test support, tools and generators are never linked into the command.
        production:
          list-mode: lax
          files:
            - "$all"
            - "!$test"
            - "!${config-path}/internal/rendertest/**"
            - "!${config-path}/internal/tools/**"
            - "!${config-path}/metatrontest/**"
            - "!${config-path}/shaders/internal/**"
            - "!${config-path}/**/gen/**"
            - "!**/gltftest/**"
            - "!**/haltest/**"
          deny:
            - pkg: testing
              desc: production code imports no test support or tools
            - pkg: github.com/metatron-render/metatron/gpu/internal/haltest
              desc: production code imports no test support or tools
            - pkg: github.com/metatron-render/metatron/internal/format/gltf/gltftest
              desc: production code imports no test support or tools
            - pkg: github.com/metatron-render/metatron/internal/tools
              desc: production code imports no test support or tools
            - pkg: github.com/metatron-render/metatron/metatrontest
              desc: production code imports no test support or tools
    misspell:
      mode: restricted
    nolintlint:
      require-explanation: true
      require-specific: true

formatters:
  enable:
    - gofmt
    - goimports

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
