name: glepfix
description: Check the metadata.xml and package.mask files of a Gentoo repository
inputs:
  path:
    description: The path to check, which is a repository or a part of a repository
    default: .
  args:
    description: The options for glepfix, such as --check, separated by white space
    default: --check
  master:
    description: The path of a checked-out master repository. For several masters, give one path per line
    default: ""
  since:
    description: A git revision. Only the changes since the merge base of HEAD and this revision are checked
    default: ""
  review:
    description: A git revision. The output of `glepfix review --since REVISION` is written to the job summary
    default: ""
runs:
  using: composite
  # Values reach the script as variables, so that none of them can become shell code.
  steps:
    - id: download
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/packaging/action.sh" download
      env:
        ACTION_REPOSITORY: ${{ github.action_repository }}
        ACTION_REF: ${{ github.action_ref }}
    - id: cache
      if: steps.download.outputs.cache-key != ''
      uses: actions/cache/restore@v5
      with:
        key: ${{ steps.download.outputs.cache-key }}
        path: ${{ steps.download.outputs.cache-path }}
    - shell: bash
      run: bash "$GITHUB_ACTION_PATH/packaging/action.sh" build
    # Saved before the check, which may fail the job.
    - if: steps.download.outputs.cache-key != '' && steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v5
      with:
        key: ${{ steps.download.outputs.cache-key }}
        path: ${{ steps.download.outputs.cache-path }}
    - shell: bash
      run: bash "$GITHUB_ACTION_PATH/packaging/action.sh" run
      env:
        INPUT_PATH: ${{ inputs.path }}
        INPUT_ARGS: ${{ inputs.args }}
        INPUT_MASTER: ${{ inputs.master }}
        INPUT_SINCE: ${{ inputs.since }}
        INPUT_REVIEW: ${{ inputs.review }}
branding:
  icon: check-circle
  color: purple
