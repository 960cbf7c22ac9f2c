import { persist } from 'parasync';
import { syncTabs } from 'parasync/network';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { App } from './App';
import { registry } from './registry';
import './style.css';

persist(registry, localStorage, 'tone-react');
syncTabs(registry, 'tone-react').catch((error) => registry.report(error));
createRoot(document.body.appendChild(document.createElement('div'))).render(
  <StrictMode>
    <App />
  </StrictMode>,
);
