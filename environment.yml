# conda env create && conda activate subsetlab && subsetlab
name: subsetlab
channels:
  - conda-forge
dependencies:
  - python=3.12
  - pip
  - pip:
      - anywidget>=0.9.18
      - font-source-sans-pro>=0.0.1
      - font-source-serif-pro>=0.0.1
      - ipykernel>=6.29.5
      - ipython>=8.26
      - ipywidgets>=8.1.5
      - joblib>=1.4.2
      - jupyter-client>=8.6.3
      - jupyter-server>=2.15
      - jupyterlab>=4.3
      - networkx>=3.3
      - numpy>=2.0
      - openpyxl>=3.1.5
      - pandas>=2.2.3
      - plotly>=6.1
      - scikit-learn>=1.6
      - scipy>=1.14
      - threadpoolctl>=3.5
      - tornado>=6.4.2
      - tqdm>=4.66
      - traitlets>=5.14.3
      - voila>=0.5.13
      - --editable .
